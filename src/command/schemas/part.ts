// One place in a schema, such as a member, whichever way the library lets it be read.
import type { Limits } from "../../base/schemas.ts";

export interface Facts {
  description?: string;
  /** It is there if the place has a default. `value` is missing if that is made anew for each call. */
  default?: { value?: unknown };
  limits?: Limits;
  /** What comes out here is something other than what went in. */
  changes?: boolean;
}

/** How to read one kind of description of a schema. */
export interface Reader {
  /** The nodes that describe the same place: what a node wraps, or its alternatives. */
  inner(node: Node): unknown[];
  /** `key` is a number for the items of a list. */
  below(node: Node, key: string | number): unknown;
  factsOf(node: Node): Facts;
}

// deno-lint-ignore no-explicit-any -- Each library has its own shapes, and they are told apart as they are read.
export type Node = Record<string, any>;

/** A lazy schema may make a new node each time that it is asked for itself. */
const MOST_NODES = 200;

const isNode = (value: unknown): value is Node => typeof value === "object" && value !== null;

export class Part {
  /** All that describe this place, the outermost first. */
  readonly nodes: Node[];

  constructor(private readonly reader: Reader, start: unknown[]) {
    const all = new Set(start.filter(isNode));
    for (const node of all) {
      for (const inner of all.size < MOST_NODES ? reader.inner(node).filter(isNode) : []) all.add(inner);
    }
    this.nodes = [...all];
  }

  at(key: string | number): Part {
    return new Part(this.reader, this.nodes.map((node) => this.reader.below(node, key)));
  }

  /** Limits count only where one node has them, since those of two alternatives would contradict each other. */
  get facts(): Facts {
    const all = this.nodes.map(this.reader.factsOf);
    const limited = all.filter(({ limits = {} }) => Object.keys(limits).length > 0);
    const isAgreed = new Set(limited.map(({ limits }) => JSON.stringify(limits))).size === 1;
    return {
      description: all.find(({ description }) => description)?.description,
      default: all.find((facts) => facts.default)?.default,
      limits: isAgreed ? limited[0].limits : undefined,
      changes: all.some(({ changes }) => changes),
    };
  }
}
