// One request reads at most 20,000 resources, and 32 MB.
import { expect, it } from 'vitest';
import * as z from 'zod/mini';
import { fieldsOf } from '../../shared/collection/fields.ts';
import { listPage } from '../../shared/collection/list.ts';
import { listingFrom } from '../../shared/collection/listing.ts';

const collection = { type: 'things', version: '1', fields: fieldsOf(z.object({ id: z.string(), kind: z.string() })) };

function collectionOf(count, bytes = 0) {
  const all = listingFrom(Array.from({ length: count }, (_, index) => ({ id: String(100_000 + index), kind: 'a' })));
  const listed = {
    read: 0,
    async page(query) {
      listed.read = 0;
      const counting = async function* (range) {
        for await (const entry of all(range)) {
          listed.read += 1;
          yield { ...entry, bytes };
        }
      };
      return JSON.parse((await listPage(collection, { account: 'a', query }, () => counting)).json);
    },
  };
  return listed;
}

it('sorts and counts 20,000', async () => {
  const { items, metadata } = await collectionOf(20_000).page({ orderBy: 'kind', count: 'true', limit: '5000' });
  expect([items.length, metadata.count]).toEqual([1000, 20_000]);
});

it.each([{ orderBy: 'kind' }, { count: 'true' }, { skip: '1000000000000' }])(
  'refuses %o at the next one, however many follow',
  async (query) => {
    for (const listed of [collectionOf(20_001), collectionOf(30_000)]) {
      await expect(listed.page(query)).rejects.toMatchObject({
        problem: 'invalidQuery',
        particulars: { invalidParams: [{ name: Object.keys(query)[0], reason: expect.stringContaining('20,000') }] },
      });
      expect(listed.read).toBe(20_001);
    }
  },
);

it('pages through more in the order of ids, with an empty page where a filter has met nothing yet', async () => {
  const listed = collectionOf(30_000);
  const { items } = await listed.page({ orderBy: 'id desc', limit: '2' });
  expect([items.map(({ id }) => id), listed.read]).toEqual([['129999', '129998'], 3]);

  const filter = ["id eq '129999'"];
  const first = await listed.page({ filter });
  const second = await listed.page({ filter, continue: first.metadata.continue });
  expect([first.items, second.items, second.metadata]).toEqual([[], [items[0]], {}]);
});

it('counts 32 MB, refuses more, and pages through it', async () => {
  expect((await collectionOf(512, 65_536).page({ count: 'true' })).metadata.count).toBe(512);
  const listed = collectionOf(600, 65_536);
  await expect(listed.page({ count: 'true' })).rejects.toMatchObject({ problem: 'invalidQuery' });
  expect(listed.read).toBe(513);
  expect(await listed.page({ filter: ["kind eq 'b'"] })).toMatchObject({ metadata: { continue: expect.any(String) } });
});
