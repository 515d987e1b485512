// What Lambda does on a cold start: load a bundle and answer one event. The result goes to descriptor 3.
const { existsSync, readFileSync, writeSync } = require('node:fs');

// On Linux, `maxRSS` starts from the parent's.
function peakKilobytes() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

const [bundle, event] = process.argv.slice(2);
const started = performance.now();
require(bundle)
  .handler(JSON.parse(event), { getRemainingTimeInMillis: () => 88_000 })
  .then((result) => {
    const outcome = result?.statusCode ?? result?.policyDocument?.Statement[0].Effect ?? 'done';
    writeSync(3, JSON.stringify({ outcome, insideMs: performance.now() - started, peakMb: peakKilobytes() / 1024 }));
    process.exit();
  });
