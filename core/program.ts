import type { Edition } from "./machine/edition.js";
import type { Patch } from "./machine/services.js";
import type { Noun } from "./noun/noun.js";
import { Machine, Runtime, type RuntimeOptions } from "./runtime.js";

export interface SourceFile {
  /** As `%spot` hints give it: `/gen/hello/hoon`. */
  path: string;
  /** As the user knows it: `gen/hello.hoon`. */
  name: string;
  text: string;
}

/** What the Hoon compiler knew of a program. */
export interface HoonInfo {
  /** The kernel's arms, as `hoon/library-names.ts` lists them. */
  names: Noun;
  /** A list of `[spot type]`: the subject's type at each expression. */
  scopes: Noun;
  productType: Noun;
  /** The kernel's gates that work on types, or 0. */
  toolkit: Noun;
  /** A list of `[name text]`, where the kernel has its sources. */
  librarySources?: Noun;
}

/** What is known of a program that is one event of a host. */
export interface EventInfo {
  number: number;
  /** Whether the product is `[effects core]`. */
  givesCore: boolean;
  /** Whether the subject may hold keys. */
  isSecret: boolean;
  /** The path of the source in which the debugger starts, past any wrappers. */
  opensIn?: string;
}

export interface Program {
  name: string;
  subject: Noun;
  formula: Noun;
  /** Jet registrations made while the subject was built. */
  registrations?: Noun;
  sources?: SourceFile[];
  hoon?: HoonInfo;
  event?: EventInfo;
}

/** Everything besides the program that decides which steps a run takes. */
export interface Settings {
  noJets?: boolean;
  noJet?: readonly string[];
  strictJets?: boolean;
  noMemo?: boolean;
  scries?: Noun;
  patches?: readonly Patch[];
  /** Without one, the latest. */
  edition?: Edition;
}

export function startMachine({ subject, formula, registrations }: Program, options: RuntimeOptions = {}): Machine {
  return new Machine(subject, formula, new Runtime({ registrations, ...options }));
}
