"""Make molecules.csv from the NCI structures that ship with RDKit.

Run it with RDKit installed; nothing else in the project needs RDKit.
"""

import csv
from pathlib import Path

import rdkit
from rdkit import Chem, RDLogger
from rdkit.Chem import Crippen, Descriptors, rdMolDescriptors

RDLogger.DisableLog("rdApp.*")
source = Path(rdkit.__file__).parent / "Data" / "NCI" / "first_5K.smi"
with Path(__file__).with_name("molecules.csv").open("w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    table.writerow(["id", "formula", "logp", "mass"])
    for line in source.read_text().splitlines():
        smiles, number = line.split()
        if molecule := Chem.MolFromSmiles(smiles):  # RDKit rejects a few
            formula = rdMolDescriptors.CalcMolFormula(molecule)
            logp, mass = Crippen.MolLogP(molecule), Descriptors.MolWt(molecule)
            table.writerow([number, formula, f"{logp:.3f}", f"{mass:.2f}"])
