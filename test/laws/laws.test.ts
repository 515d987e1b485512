// SEED=other HISTORIES=2000 plays other and more histories in memory, and HTTP_HISTORIES=20 of each kind on the service.
// A failure names its HISTORY, which plays that one alone.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MemoryAccount } from '../support/memory-account.ts';
import { startService } from '../support/service.ts';
import { FILES } from './editions.ts';
import { HISTORIES, playHistory } from './histories.ts';
import { HttpAccount } from './http-account.ts';

const { SEED = 'laws', HISTORY, HISTORIES: IN_MEMORY = 120, HTTP_HISTORIES } = process.env;

/** Plays on until so many have come to test what they are for. */
async function playMany(open, kind, count) {
  if (HISTORY) return playHistory(open, kind, HISTORY);
  let [played, telling] = [0, 0];
  while (telling < count && played < 20 * count)
    telling += Number(await playHistory(open, kind, `${SEED}-${played++}`));
  expect(telling).toBe(Number(count));
}

describe('in memory', () => {
  it.each(Object.keys(HISTORIES))('the laws hold where %s', { timeout: 3_600_000 }, (kind) =>
    playMany((file, now) => new MemoryAccount(file, now), kind, IN_MEMORY),
  );
});

describe('on the service', () => {
  const services = new Map();
  beforeAll(async () => {
    for (const config of FILES.flat())
      services.set(config, await startService({ config, tableName: services.values().next().value?.tableName }));
  });
  afterAll(() => Promise.all([...services.values()].map((service) => service.stop())));

  // One that has every kind of act shows that the routes and the table do what the functions in memory do.
  const kinds = HTTP_HISTORIES || HISTORY ? Object.keys(HISTORIES) : ['anything happens'];
  it.each(kinds)('the laws hold where %s', { timeout: 3_600_000 }, (kind) =>
    playMany((file, now) => new HttpAccount(services, file, now), kind, HTTP_HISTORIES ?? 1),
  );
});
