// Runs a command until standard input closes. That happens however the parent ends, SIGKILL included.
import { spawn } from 'node:child_process';

const [command = '', ...args] = process.argv.slice(2);
const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
child.on('exit', (code) => process.exit(code ?? 1));

process.stdin.resume().on('close', () => {
  child.kill();
  setTimeout(() => child.kill('SIGKILL'), 3000);
});
// The parent gets these too, and then closes standard input.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
