// `npm run soak [-- --requests 100000 --seed 7 --biller zuora]`
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { scratchFolder } from '../support/processes.ts';
import { BILLERS } from './billers.ts';
import { soak } from './soak.ts';

const FEWEST_REQUESTS = 500;

function parseRequests(text) {
  if (/^\d+$/.test(text) && Number(text) >= FEWEST_REQUESTS) return Number(text);
  throw new InvalidArgumentError(`It takes a whole number from ${FEWEST_REQUESTS}.`);
}

const flags = new Command('soak')
  .option('--requests <number>', 'how many to send', parseRequests, 10_000)
  .option('--seed <text>', 'chooses the requests and the faults', '1')
  .addOption(new Option('--biller <name>').choices(Object.keys(BILLERS)).default('stripe'))
  .parse()
  .opts();
const options = { ...flags, clients: 48, accounts: flags.requests < 10_000 ? 12 : 40, kills: 2 };
const report = (text) => console.log(`${Math.round(performance.now() / 1000)} s: ${text}`);

report(JSON.stringify(options));
const { counts, failures, books } = await soak({ ...options, report });
console.log(counts);
if (failures.length === 0) report('The audit found nothing wrong.');
else {
  const file = join(scratchFolder()[0], 'books.json');
  const plain = (_, value) => (value instanceof Map || value instanceof Set ? [...value] : value);
  writeFileSync(file, JSON.stringify(books, plain));
  report(`${failures.length} things were wrong. What was acknowledged, charged and invoiced is in ${file}.`);
  process.exitCode = 1;
}
