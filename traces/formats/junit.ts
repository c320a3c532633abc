import { xml } from "./xml.js";

export interface Suite {
  file: string;
  /** Why it could not be built. */
  error?: string;
  tests: { name: string; ok: boolean; ms: number; messages: string[]; line?: number }[];
}

const attributes = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${xml(String(value))}"`))
    .join("");

const problem = (tag: string, lines: string[]): string =>
  `<${tag}${attributes({ message: lines[0] })}>${lines.map(xml).join("\n")}</${tag}>`;

function counts(suites: Suite[]) {
  const tests = suites.flatMap((suite) => suite.tests);
  const errors = suites.filter(({ error }) => error !== undefined).length;
  const time = (tests.reduce((sum, { ms }) => sum + ms, 0) / 1000).toFixed(3);
  return { tests: tests.length + errors, failures: tests.filter(({ ok }) => !ok).length, errors, time };
}

/** JUnit's XML, as CI systems read it. A file that does not build is a test with an error. */
export function writeJunit(suites: Suite[]): string {
  const lines = suites.flatMap((suite) => {
    const { file, error, tests } = suite;
    return [
      `  <testsuite${attributes({ name: file, ...counts([suite]) })}>`,
      ...tests.map(({ name, ok, ms, messages, line }) => {
        const start = `    <testcase${attributes({ name, classname: file, file, line, time: (ms / 1000).toFixed(3) })}`;
        return ok ? `${start}/>` : `${start}>${problem("failure", messages)}</testcase>`;
      }),
      ...(error === undefined
        ? []
        : [
            `    <testcase${attributes({ name: "(build)", classname: file, file })}>${problem("error", error.split("\n"))}</testcase>`,
          ]),
      "  </testsuite>",
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(counts(suites))}>`,
    ...lines,
    "</testsuites>",
    "",
  ].join("\n");
}
