// Finds the circles in a graph, by Tarjan's algorithm.

/**
 * Gives a function for the circle of a node: all the nodes that it leads to and that lead back to it, itself included.
 * The members of one circle get the very same array.
 */
export function circlesIn<T>(nextOf: (node: T) => T[]): (node: T) => T[] {
  const circles = new Map<T, T[]>();

  /** `open` has the nodes whose circle is not known yet. Gives the earliest place in it that this node leads to. */
  function visit(node: T, open: T[]): number {
    const place = open.push(node) - 1;
    let earliest = place;
    for (const next of nextOf(node)) {
      if (circles.has(next)) continue;
      earliest = Math.min(earliest, open.includes(next) ? open.indexOf(next) : visit(next, open));
    }
    if (earliest === place) {
      const circle = open.splice(place);
      for (const member of circle) circles.set(member, circle);
    }
    return earliest;
  }

  return (node) => {
    if (!circles.has(node)) visit(node, []);
    return circles.get(node)!;
  };
}
