"""Pictures of a solution on a graph, as SVG or Graphviz source. It knows no model."""
