// SEED=other LISTS=200 HISTORIES=20 plays other and more histories in memory, and HTTP_LISTS=10 on the service.
import { describe, expect, it } from 'vitest';
import { useService } from '../support/service.ts';
import { playInMemory } from './model/in-memory.ts';
import { randomList } from './model/lists.ts';
import { playOverHttp, takesNumber } from './model/over-http.ts';
import { drawHistory } from './model/steps.ts';

const { SEED = 'list', LISTS = 25, HISTORIES = 8, HTTP_LISTS = 1 } = process.env;

const seeds = (prefix, count) => Array.from({ length: Number(count) }, (_, index) => `${prefix}-${index}`);

describe('in memory', () => {
  it.each(seeds(SEED, LISTS))(
    'random price %s gives the statuses, plans, access and invoices of a plain model',
    async (seed) => {
      const list = randomList(seed);
      for (const history of seeds(seed, HISTORIES)) await playInMemory(drawHistory(list, history, { length: 30 }));
    },
  );
});

describe.each(seeds(SEED, HTTP_LISTS))('on the service, random price %s', (seed) => {
  const list = randomList(seed);
  const service = useService({ config: list.config });

  it('gives what the model gives, however usage is split and however late the worker is', async () => {
    const history = drawHistory(list, `${seed}-late`, { length: 16 });
    const onTime = await playOverHttp(service, history, { worker: 'on time', splits: true });
    expect(await playOverHttp(service, history, { worker: 'late' })).toEqual(onTime);
  });

  it('gives what the model gives when the worker is killed', async () => {
    const history = drawHistory(list, `${seed}-killed`, { length: 20, without: takesNumber });
    await playOverHttp(service, history, { worker: 'killed' });
  });
});
