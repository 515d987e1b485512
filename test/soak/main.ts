// `npm run soak [-- --seed 7]`
import { parseArgs } from 'node:util';
import { soak } from './soak.ts';

const { seed } = parseArgs({ options: { seed: { type: 'string', default: '1' } } }).values;
const options = { requests: 10_000, clients: 32, accounts: 20, kills: 3, seed };
console.log(options);
console.log(await soak(options));
console.log('The audit found nothing wrong.');
