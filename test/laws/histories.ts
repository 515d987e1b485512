// The kinds of random history. Two compare twins, since laws 3 and 6 are about what the order of acts may not change.
import assert from 'node:assert/strict';
import { DAY } from '../../shared/domain/basics/time.ts';
import { pick, seededRandom } from '../soak/random.ts';
import { FORGIVING_ACTS, INVOICE_ACTS, PLAN_ACTS, UNUSUAL_ACTS, USAGE_ACTS } from './acts.ts';
import { cents, linesOf, standing, totalOf } from './books.ts';
import { FILES } from './editions.ts';
import { Player } from './player.ts';

const STARTS = ['2040-01-31T09:00:00Z', '2040-02-29T00:00:00Z', '2040-04-01T00:00:00Z', '2040-12-17T23:59:59.999Z'];

const ORDINARY = { ...PLAN_ACTS, ...USAGE_ACTS };
const EVERY = { ...ORDINARY, ...INVOICE_ACTS, ...FORGIVING_ACTS, ...UNUSUAL_ACTS };
const FIRST = {
  start: ({ one }) => ({
    kind: 'take',
    by: one('vendor', 'customer'),
    plan: one('trial', 'solo', 'pro', 'floor', 'yearly', 'team'),
    body: {},
  }),
};

function assertSameMoney(law, twins) {
  const [first, second] = twins.map(({ view }) => [
    totalOf(standing(view), 'total'),
    cents(view.balance.owed - view.balance.credit),
  ]);
  const rounding = Math.max(...twins.map(({ view }) => linesOf(view.invoices).length)) / 2;
  assert.ok(
    first.every((sum, index) => Math.abs(sum - second[index]) <= rounding),
    `${law}: billed and owed are ${first} for one twin, and ${second} for the other`,
  );
}

/** What a subscription remembers shows only in its later bills. */
async function endEverything(player) {
  for (const { plan, addOn, subscriptionID } of player.view.plans)
    if (subscriptionID && !addOn) await player.take({ kind: 'leave', plan, when: 'now' });
}

const tokensOf = ({ view }) => view.access.find(({ entitlementType }) => entitlementType === 'tokens').used;

/** Each answers whether it came to test what it is for. */
export const HISTORIES = {
  async 'nothing is forgiven'(player, random) {
    await player.play({ ...ORDINARY, ...INVOICE_ACTS }, 24, random);
    return true;
  },

  async 'anything happens'(player, random) {
    await player.play(EVERY, 24, random);
    await endEverything(player);
    return true;
  },

  async 'a void or a refund comes early or late'(early, random, twin) {
    await early.play(EVERY, pick(random, [1, 4, 8]), random);
    const payment = random() < 0.5 && early.draw({ pay: INVOICE_ACTS.pay }, random);
    if (payment) await early.take(payment);
    const deed = early.draw(payment ? { refund: FORGIVING_ACTS.refund } : FORGIVING_ACTS, random);
    if (!deed) return false;
    const place = early.script.length;
    await early.take(deed);
    await early.play({ ...ORDINARY, ...UNUSUAL_ACTS }, pick(random, [2, 6, 10]), random);

    const late = await twin();
    await late.replay([...early.script.toSpliced(place, 1), deed]);
    // A return waits out the old plan only if that is paid for. From there on, the twins have bought different things.
    const parted = early.held.toSpliced(place, 1).findIndex((held, index) => held !== late.held[index]);
    if (parted >= 0) {
      assert.ok(
        late.script[parted].kind === 'take' && /^free|trialing/.test(late.held[parted - 1]),
        'law 3: the plans differ',
      );
      return false;
    }
    assertSameMoney('law 3', [early, late]);
    for (const one of [early, late]) await endEverything(one);
    assertSameMoney('law 3', [early, late]);
    return true;
  },

  async 'units are used and given back, or never used'(plain, random, twin) {
    const { tokens, giveBack, ...others } = ORDINARY;
    await plain.play(ORDINARY, 4, random);
    const place = plain.script.length;
    await plain.play(others, 5, random);
    await plain.take({ kind: 'wait', time: pick(random, [0, 31]) * DAY });

    const [quantity, extra] = [pick(random, [700, 9000, 30_000]), await twin()];
    const use = (members) => ({ kind: 'use', body: { entitlementType: 'tokens', ...members } });
    await extra.replay(plain.script.toSpliced(place, 0, use({ quantity })));
    // The count may have started again, or the units have been refused.
    if (tokensOf(extra) !== tokensOf(plain) + quantity) return false;
    await extra.take(use({ refund: quantity }));
    for (const one of [plain, extra]) await endEverything(one);
    assertSameMoney('law 6', [plain, extra]);
    return true;
  },
};

/** Plays one, and tells its whole story if it fails. `open` makes an account under a file, at an instant. */
export async function playHistory(open, kind, seed) {
  const random = seededRandom(kind, seed);
  const [editions, start, players] = [pick(random, FILES), Date.parse(pick(random, STARTS)), []];
  const newPlayer = async () => {
    players.push(await Player.begin(open, editions, start));
    return players.at(-1);
  };
  try {
    const player = await newPlayer();
    await player.play(FIRST, 1, random);
    return await HISTORIES[kind](player, random, newPlayer);
  } catch (error) {
    error.message += `\nHISTORY=${seed}, anchor ${editions[0].anchor}\n${players.map(({ story }) => story).join('\nIts twin:\n')}`;
    throw error;
  } finally {
    for (const { account } of players) await account.close?.();
  }
}
