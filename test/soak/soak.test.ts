import assert from 'node:assert/strict';
import { it } from 'vitest';
import { soak } from './soak.ts';

/** Only ends a run that hangs. One takes a minute, and three on a machine that is overloaded. */
const SLOWEST = 900_000;

// Together, since each spends much of its time in back-offs.
it.concurrent.each([
  { biller: 'stripe', requests: 240, accounts: 6 },
  { biller: 'zuora', requests: 160, accounts: 3 },
])(
  'loses, doubles and passes nothing under a short load with faults and kills, beside $biller',
  async (options) => {
    const { failures } = await soak({ ...options, clients: 16, kills: 1, seed: process.env.SEED ?? 1 });
    assert.ok(failures.length === 0, failures.join('\n'));
  },
  SLOWEST,
);
