// A parameter that has only a default gets the type that TypeScript infers from that.
import { cases, folderWith } from "../support/process.ts";

const cwd = folderWith({
  "mod.ts": `
    const home = () => "/home";
    export const skip = (names = new Set<string>(), ages = new Map<string, string>()) => [[...names], [...ages]];
    export const some = (names = new Set(["a"])) => [...names];
    export const leaves = ({ folder = home(), tags = [], last = null } = {}) => [folder, tags, last];
    export const inner = ({ db: { folder = home() } = {}, names = new Set(["a"]) } = {}) => [folder, [...names]];
    export class Job { folder = home(); }
    export const field = (job: Job) => [job.folder];
    export const common = ({ folder = process.cwd(), user = process.env.NO_SUCH_NAME ?? "me" } = {}) => [folder, user];
    export const whole = (options = { folder: home(), count: 1, since: null as Date | null }) =>
      [options.folder, options.count, options.since?.getUTCFullYear()];
    export const apart = ({ start, count } = { start: new Date(), count: 1 }) => [start.getUTCFullYear(), count];
    export const timed = (options = { start: new Date(), count: 1 }) => [options.start.getUTCFullYear(), options.count];`,
});

cases("mod.ts", {
  "skip --names 1 --ages.a 2": '[["1"],[["a","2"]]]',
  "some 1": '["1"]',
  "leaves --folder 2024 --tags a --last 5": '["2024",["a"],5]',
  "inner --folder 2024 --names 1": '["2024",["1"]]',
  "field --folder 2024": '["2024"]',
  "common --folder 2024 --user 7": '["2024","7"]',
  "whole": '["/home",1,null]',
  "whole --folder 1 --since 2024-03-04": '["1",1,2024]',
  "whole --count 2": ["Missing required option --folder"],
  "timed --start 2024-03-04": "[2024,1]",
  "apart --start 2024-03-04": "[2024,1]",
  "apart --count 2": ["Missing required option --start"],
  "timed --count 2": ["Missing required option --start"],
}, { cwd });
