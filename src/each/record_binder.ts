// Binds the records of `--each` to a command, together with what the command line gives for all of them.
import type { Raw } from "../args/matching/binding.ts";
import { type Binder, binderFor, type Bound } from "../args/matching/overloads.ts";
import { refuseMisreadings } from "../args/misreadings.ts";
import { missingFrom } from "../args/required.ts";
import { keepSecrets, secretInputs } from "../args/values/secret_values.ts";
import { append } from "../base/collections.ts";
import { UsageError } from "../base/errors.ts";
import { withOwnSecrets } from "../base/secrets.ts";
import { listOf, quote } from "../base/text.ts";
import type { Prepared } from "../call/caller.ts";
import type { Job } from "../call/job.ts";
import { takesInstances } from "../call/prepare.ts";
import type { AnyRecord, DataRecord } from "../formats/record.ts";
import { type Fields, fieldsOf, type Pattern, patternOf, shapeOf, withoutPattern } from "./pattern.ts";
import { fillRow, keysOf, refuseIfOthers, refuseNearMisses } from "./rows.ts";

const MOST_UNKNOWN_KEYS = 100;
/** Each choice of empty cells is a shape. Past this many, a new one is not worth a pattern. */
const MOST_SHAPES = 4096;
/** Records of one shape may be of several kinds, where their type is a union. */
const MOST_KINDS = 32;

export class RecordBinder {
  #binder: Binder;
  /** The command line alone. */
  line: Bound;
  /** By shape. */
  readonly #patterns = new Map<number, Pattern[]>();
  #lastPattern?: Pattern;
  /** The keys that name no option, and how many of them have been warned of. */
  readonly #unknownKeys = new Set<string>();
  #unknownKeysTold = 0;

  readonly #usesPatterns: boolean;

  constructor(private readonly job: Job) {
    const [form, ...overloads] = job.callee.command.forms;
    // A pattern stands in for binding and converting, so it is only for a command where each record goes the same way.
    this.#usesPatterns = !overloads.length && !takesInstances(form);
    this.#binder = binderFor(job.callee.command.forms, job.request.tokens, job.surroundings);
    this.line = this.#binder();
    keepSecrets(this.line.binding.form, this.line.values.args);
  }

  readonly #noteUnknown = (key: string): void => {
    refuseIfOthers(this.job.callee.command.forms, key);
    if (this.#unknownKeys.size < MOST_UNKNOWN_KEYS) this.#unknownKeys.add(key);
  };

  bind(record: AnyRecord): Bound {
    if ("problem" in record) throw new UsageError(record.problem);
    let raws: (Raw | undefined)[] = [];
    const bound = this.#binder((binding) => {
      raws = fillRow(binding, record, this.#noteUnknown);
    });
    refuseNearMisses(bound.binding, keysOf(record));
    if (this.#usesPatterns && this.#patterns.size < MOST_SHAPES) this.#learnFrom(record, raws, bound);
    return bound;
  }

  #learnFrom(record: DataRecord, raws: (Raw | undefined)[], bound: Bound): void {
    const fields = fieldsOf(record);
    const shape = shapeOf(fields);
    if (this.#patternFor(fields) || this.#patterns.get(shape)?.length === MOST_KINDS) return;
    const { binding, values: { args } } = bound;
    if (bound.isUnread || missingFrom(binding.form, args).length) return;
    const hasOwnSecret = [...binding.inputs].some(([option, inputs]) =>
      secretInputs(option, inputs).some(({ raw }) => raws.includes(raw))
    );
    // A pattern looks only at a record's own values, and not again at those of the line.
    refuseMisreadings(binding, args);
    append(this.#patterns, shape, hasOwnSecret ? withoutPattern(record) : patternOf(record, raws, bound));
  }

  #patternFor(fields: Fields): Pattern | undefined {
    if (this.#lastPattern?.fits(fields)) return this.#lastPattern;
    this.#lastPattern = this.#patterns.get(shapeOf(fields))?.find((pattern) => pattern.fits(fields));
    return this.#lastPattern;
  }

  preparedByPattern(record: AnyRecord): Prepared | undefined {
    if ("problem" in record || !this.#patterns.size) return undefined;
    const fields = fieldsOf(record);
    return this.#patternFor(fields)?.prepared(fields);
  }

  /** The warning about the keys that name no option and have had none yet. */
  newUnknownKeys(): string | undefined {
    if (this.#unknownKeys.size === this.#unknownKeysTold) return undefined;
    // Where the input is printed too, a column may well be there only for that.
    const keys = this.job.request.builtIns.withInput ? [] : [...this.#unknownKeys].slice(this.#unknownKeysTold);
    this.#unknownKeysTold = this.#unknownKeys.size;
    if (!keys.length) return undefined;
    const verb = keys.length > 1 ? "name no option, and are" : "names no option, and is";
    return `${listOf(keys.map(quote), "and")} ${verb} left out.`;
  }

  /** A required secret that the first record does not give is asked for once, and holds for all. */
  async askSecrets(record: AnyRecord): Promise<void> {
    const { request, callee: { command }, surroundings, streams } = this.job;
    if (request.builtIns.dryRun || !command.forms.some(({ options }) => options.some(({ secret }) => secret))) return;
    const { askSecrets } = await import("../call/interactive.ts");
    const tokens = await askSecrets(request, surroundings, streams, withOwnSecrets(new Map(), () => this.bind(record)));
    this.#binder = binderFor(command.forms, tokens, surroundings);
    this.line = this.#binder();
  }
}
