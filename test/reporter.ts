export const NO_KERNEL = "with no kernel to run on";

/** Ends a test run by saying how much of it needed a kernel and had none. */
export const skippedReporter = {
  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const count = (state) => tests.filter((test) => test.result().state === state).length;
    const unmet = tests.filter((test) => test.fullName.includes(NO_KERNEL)).length;
    process.once("exit", () => {
      console.log(`${count("passed")} passed, ${count("failed")} failed, ${count("skipped")} skipped`);
      console.log(`${unmet} tests were skipped for want of a kernel${unmet > 0 ? "; see nockscope kernel add" : ""}`);
    });
  },
};
