"""Read back what an SVG of ours shows."""

import re
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"


class Seen:
    """Nodes go by their labels. `links` holds the colour of each chosen (tail, head)."""

    def __init__(self, source):
        self.root = ElementTree.fromstring(source)
        circles = {
            g.find(f"{SVG}title").text: g.find(f"{SVG}circle") for g in self.root.iter(f"{SVG}g")
        }
        self.places = {
            name: (float(c.get("cx")), float(c.get("cy"))) for name, c in circles.items()
        }
        self.fills = {name: circle.get("fill") for name, circle in circles.items()}
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]
        names = {place: name for name, place in self.places.items()}
        self.links = {}
        for path in self.root.findall(f"{SVG}path[@class='link']"):
            for ends in re.findall(r"M(\S+) (\S+?)L(\S+) ([\d.]+)", path.get("d")):
                x, y, u, v = map(float, ends)
                self.links[names.get((x, y)), names.get((u, v))] = path.get("stroke")

    def colour_classes(self):
        """The tails of the links, by colour."""
        found = {}
        for (tail, _), colour in self.links.items():
            found.setdefault(colour, set()).add(tail)
        return sorted("".join(sorted(tails)) for tails in found.values())

    def is_a_map_of(self, positions):
        """With one scale on both axes, and north up."""
        (first, (x0, y0)), *others = positions.items()
        moves = []
        for name, (x, y) in others:
            (u0, v0), (u, v) = self.places[first], self.places[name]
            moves.append(complex(u - u0, v0 - v) / complex(x - x0, y - y0))
        return all(abs(move / abs(moves[0]) - 1) < 0.01 for move in moves)
