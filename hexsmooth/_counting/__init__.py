"""Go over the points: summarise, sample and count them."""
