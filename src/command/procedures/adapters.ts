// How the procedures of each library are described and called. Each goes the library's own way, so that its middleware and
// its parsing run once. None of the libraries is imported.

import { messageOf } from "../../base/errors.ts";
import { type Module, packageOf } from "../../base/module.ts";
import { isStandardSchema, type Parse, RejectedInput } from "../../base/schemas.ts";
import type { FunctionInfo, Parameter } from "../../base/signature.ts";
import { ANY, type Member, UNKNOWN } from "../../base/type.ts";
import type { Export } from "../exports.ts";
import type { AnyFunction } from "../reflect.ts";
import { allOf, type Described, describeWith, type Node, notesOfPart } from "../schemas/described.ts";
import { jsonSchemaReader } from "../schemas/json_schema.ts";
import { parserOf, parserOfAll } from "../schemas/parsing.ts";
import { describeSchema, spread, withComments, withInputAsPattern } from "../schemas/with_schemas.ts";
import { descriptionOfProcedure, type Library, libraryOf } from "./recognize.ts";

interface Surroundings {
  ctx: unknown;
  signal: AbortSignal;
}

interface Adapter {
  /** The schemas of its input. Several are merged. */
  inputs(procedure: Node): unknown[] | Promise<unknown[]>;
  /** The library does not run the schema when it is called this way. */
  leavesParsingToUs?: boolean;
  facts?(procedure: Node): Partial<FunctionInfo>;
  /** Finds what calling it needs. */
  open?(procedure: Node, module: Module): Promise<void>;
  call(node: Export, input: unknown, surroundings: Surroundings): unknown;
}

/** The place of the input among a procedure's arguments. The signal and the context come before it. */
const INPUT = 2;

const trpc: Adapter = {
  inputs: ({ _def }) => _def.inputs,
  facts: ({ _def }) => ({ isReadOnly: _def.type === "query" || _def.query === true }),
  call({ value, router, keys }, input, { ctx, signal }): unknown {
    if (!router) {
      const { _def: { type } } = value as Node;
      return (value as unknown as AnyFunction)({
        ctx,
        signal,
        type,
        path: keys.join("."),
        getRawInput: () => Promise.resolve(input),
      });
    }
    const caller = (router.value as Node).createCaller(ctx, { signal });
    return router.path.reduce((holder, key) => holder[key], caller)(input);
  },
};

/** A procedure that a router has been built around has lost its method for this. */
const callsOfOrpc = new WeakMap<object, AnyFunction>();

const orpc: Adapter = {
  inputs: (procedure) => [procedure["~orpc"].inputSchema ?? procedure["~orpc"].inputSchemas ?? []].flat(),
  facts: (procedure) => ({ isReadOnly: procedure["~orpc"].route?.method === "GET" }),
  async open(procedure, module): Promise<void> {
    if (!procedure.callable) callsOfOrpc.set(procedure, (await packageOf<Node>(module, "@orpc/server")).call);
  },
  call({ value }, input, { ctx: context, signal }): unknown {
    const call = callsOfOrpc.get(value);
    return call ? call(value, input, { context, signal }) : (value as Node).callable({ context })(input, { signal });
  },
};

const callOptions = (): object => ({ toolCallId: crypto.randomUUID(), messages: [] });

const ai: Adapter = {
  async inputs({ inputSchema, parameters }): Promise<unknown[]> {
    const given = inputSchema ?? parameters;
    const schema = typeof given === "function" && !isStandardSchema(given) ? given() : given;
    if (isStandardSchema(schema)) return [schema];
    return [{ jsonSchema: await schema.jsonSchema ?? schema, validate: schema.validate }];
  },
  leavesParsingToUs: true,
  facts({ needsApproval }): Partial<FunctionInfo> {
    const asksIf = (args: unknown[]): unknown => needsApproval(args[INPUT], callOptions());
    return needsApproval ? { confirm: "", asksIf: typeof needsApproval === "function" ? asksIf : undefined } : {};
  },
  call: ({ value }, input, { ctx, signal }) =>
    (value as Node).execute(input ?? {}, { ...callOptions(), abortSignal: signal, experimental_context: ctx }),
};

const ADAPTERS: Record<Library, Adapter> = { trpc, orpc, ai };

function describeInput(schema: Node, fixedDefaults?: string[]): Described {
  const json = isStandardSchema(schema) ? undefined : schema.jsonSchema;
  const described = json ? describeWith(jsonSchemaReader(json), json, []) : describeSchema(schema, fixedDefaults);
  return described ?? { type: ANY, optional: true };
}

function parserOfInput(schema: Node): Parse {
  if (isStandardSchema(schema)) return parserOf(schema, "output");
  if (!schema.jsonSchema || !schema.validate) return (value) => ({ value });
  return async (given) => {
    const { success, value, error } = await schema.validate(given);
    return success ? { value } : { issues: error?.issues ?? [{ message: messageOf(error) }] };
  };
}

/** The procedures whose input is a tuple, and so is gathered from several arguments. */
const takesTuple = new WeakSet<object>();

/** An object's members are options, a tuple's items are arguments, and any other input is one argument. */
function inputParameters(procedure: object, schemas: Node[], adapter: Adapter, info: FunctionInfo): Parameter[] {
  const all = schemas.map((schema) => describeInput(schema, info.fixedDefaults));
  const described: Described & { parts?: Member[] } = all.length > 1 ? allOf(all) : all[0];
  const parameter = {
    ...notesOfPart(described, false),
    type: withComments(described.type, info.inputComments ?? {}),
    optional: Boolean(described.optional),
    enforced: true,
    isInput: true,
    parse: parserOfAll(schemas.map(parserOfInput)),
    isParsedByLibrary: !adapter.leavesParsingToUs,
  };
  if (!described.parts?.length || described.optional) return [withInputAsPattern(parameter)];
  takesTuple.add(procedure);
  return spread({ ...parameter, name: "input" }, described.parts);
}

/** `info` is what the source says of it, which is no more than its comments. */
export async function describeProcedure({ value }: Export, info: FunctionInfo, module: Module): Promise<FunctionInfo> {
  const adapter = ADAPTERS[libraryOf(value)!];
  await adapter.open?.(value, module);
  const schemas = await adapter.inputs(value) as Node[];
  const parameters: Parameter[] = [
    { name: "#signal", type: { kind: "unknown", label: "AbortSignal" }, optional: true, enforced: true },
    { name: "#ctx", wired: "ctx", type: UNKNOWN, optional: true },
    ...schemas.length ? inputParameters(value, schemas, adapter, info) : [],
  ];
  const facts = adapter.facts?.(value) ?? {};
  return {
    ...info,
    description: descriptionOfProcedure(value) ?? info.description,
    isReadOnly: facts.isReadOnly || info.isReadOnly,
    confirm: info.confirm ?? facts.confirm,
    asksIf: info.confirm === undefined ? facts.asksIf : undefined,
    overloads: [{ parameters }],
    documented: true,
  };
}

export async function callProcedure(node: Export, args: unknown[]): Promise<unknown> {
  const [signal, ctx = {}] = args;
  const input = takesTuple.has(node.value) ? args.slice(INPUT) : args[INPUT];
  try {
    return await ADAPTERS[libraryOf(node.value)!].call(node, input, { ctx, signal: signal as AbortSignal });
  } catch (error) {
    const { code, cause, data } = Object(error);
    const issues = code === "BAD_REQUEST" ? cause?.issues ?? data?.issues : undefined;
    throw issues?.length ? new RejectedInput(issues) : error;
  }
}
