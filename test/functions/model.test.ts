import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DAY, startOfMonth } from '../../shared/domain/time.ts';
import { ok } from '../support/api.ts';
import { CATALOGUE } from '../support/catalogue.ts';
import { histories, Model, take } from '../support/model.ts';
import { useService } from '../support/service.ts';

const service = useService({ config: CATALOGUE });

it('answers access as a plain model does, after any history', async () => {
  await fc.assert(
    fc.asyncProperty(histories, async (steps) => {
      // Two days before a month's end, so that most histories cross one.
      service.clock.stopAt(startOfMonth(service.now(), 2) - 2 * DAY);
      const [account, model] = [service.account(), new Model(service.now())];
      for (const step of steps) {
        const [status, expected] = await take(step, model, service, account);
        expect(status).toBe(expected);
        for (const { kind, resetTimestamp, ...access } of ok(await account.call('GET', '/access')).items) {
          expect(access).toEqual(model.access(access.entitlementType));
        }
      }
    }),
    { numRuns: Number(process.env.RUNS ?? 30) },
  );
});
