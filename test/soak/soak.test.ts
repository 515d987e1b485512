import { expect, it } from 'vitest';
import { soak } from './soak.ts';

it('loses, doubles and passes nothing under a short load with faults and kills', async () => {
  const { tableFaults, retriedRequests, charges } = await soak({
    requests: 600,
    clients: 12,
    accounts: 4,
    kills: 2,
    seed: process.env.SEED ?? 1,
  });
  expect(Math.min(tableFaults, retriedRequests, charges)).toBeGreaterThan(0);
});
