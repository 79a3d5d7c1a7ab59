"""Make our words, and the names of columns, fit for whatever is to set them."""

import re
import unicodedata

import matplotlib as mpl

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
    "sigma tau upsilon phi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)


def _letter(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    spelling = name.upper().replace("LAMBDA", "LAMDA")  # which is Unicode's
    return unicodedata.lookup(f"GREEK {case} LETTER {spelling}")


# Mathematics is the one form that matplotlib, TeX and PGF all read alike.
_NOT_IN_PLAIN_FONTS = {
    **{_letter(name): f"\\{name} " for name in _GREEK.split()},
    **{digit: f"{{}}_{n}" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"{{}}^{n}" for n, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{"⁻": "{}^{-}", "−": "-", "≤": r"\leq ", "≥": r"\geq ", "≈": r"\approx "},
}
_TEX_COMMANDS = {
    **{sign: f"\\{sign}" for sign in "%#{}"},
    **{"<": "{<}", ">": "{>}", "|": "|", "^": r"\hat{\ }", "~": r"{\sim}"},
}
_UNESCAPED = re.compile(r"(?<!\\)[%&#]")
# Prices have a space or a bracket after the first sign, or a digit after the second.
_FORMULA = re.compile(r"\\|\$[^$\s)/][^$]*\$(?!\d)")


def plain(text: object) -> str:
    """Write some text so that it is printed as it is, under the present rcParams."""
    words = str(text)
    if mpl.rcParams["text.usetex"]:
        if "\\" in words:  # which is TeX on purpose
            return _as_tex(words)
        return _as_words_in_tex(words.replace("$", r"\$"), _TEX_COMMANDS)
    if _is_for_pgf():
        # In a text with no mathematics, matplotlib hands TeX each \$ as a bare $.
        if _FORMULA.search(words):
            return _as_tex(words).replace("$", r"\$")
        return _as_words_in_tex(words, _TEX_COMMANDS | {"$": r"\$"})
    words = words.replace("$", r"\$")
    if mpl.rcParams["pdf.use14corefonts"] or mpl.rcParams["ps.useafm"]:
        return _in_math(words, _NOT_IN_PLAIN_FONTS)
    return words


def _in_math(words: str, signs: dict[str, str], form: str = "${}$") -> str:
    def write(run: re.Match[str]) -> str:
        return form.format("".join(signs[sign] for sign in run[0]))

    return re.sub(f"[{re.escape(''.join(signs))}]+", write, words)


def _as_words_in_tex(words: str, commands: dict[str, str]) -> str:
    return _in_math(words, _NOT_IN_PLAIN_FONTS | commands).replace("&", r"\&")


def _as_tex(words: str) -> str:
    """Escape only what could not have been meant as a command."""
    if len(re.findall(r"(?<!\\)\$", words)) % 2:
        words = re.sub(r"(?<!\\)\$", r"\\$", words)
    words = _UNESCAPED.sub(r"\\\g<0>", words)
    return _in_math(words, _NOT_IN_PLAIN_FONTS, r"\ensuremath{{{}}}")


def _is_for_pgf() -> bool:
    settings = mpl.rcParams
    return bool(
        "pgf" in (mpl.get_backend(auto_select=False), settings["savefig.format"])
        or settings["pgf.texsystem"] != mpl.rcParamsDefault["pgf.texsystem"]
    )
