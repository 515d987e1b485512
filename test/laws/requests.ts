// Law 4: a request changes only what it names, and what waits comes as it was shown.
import assert from 'node:assert/strict';

const nameOf = ({ subscriptionID, addOn, plan }) => `${subscriptionID} ${addOn ? plan : ''}`;
const counterpartIn = (plans, item) => plans.find((other) => nameOf(other) === nameOf(item));

/** What a plan is, and what it will be. */
function partsOf({ plan, quantity, price, next = { plan, quantity }, endsTimestamp }) {
  return { plan, quantity, price, ends: endsTimestamp !== undefined, nextPlan: next.plan, nextQuantity: next.quantity };
}

const [QUANTITY, WAITING] = [
  ['quantity', 'nextQuantity'],
  ['ends', 'nextPlan', 'nextQuantity'],
];
const EVERYTHING = ['plan', 'price', 'quantity', ...WAITING];

function namedByOwnPlan(item, { quantity, when, ...terms }) {
  const isNew = quantity !== undefined && quantity !== item.quantity;
  if (!isNew && Object.keys(terms).length === 0) return WAITING;
  // Other terms may have no quantity.
  const mayDropQuantity = terms.latest || 'entitlements' in terms;
  return [
    ...(quantity !== undefined || mayDropQuantity ? QUANTITY : []),
    ...('price' in terms || terms.latest ? ['price'] : []),
  ];
}

/** The parts of one plan that a request may change. */
function namedBy({ kind, plan, when, body = {} }, item, { id, isAddOn }) {
  if (kind === 'modify') return item.subscriptionID === id && !body.purchaseOrderNumber ? EVERYTHING : [];
  if (kind !== 'take' && kind !== 'leave') return [];
  if (item.plan === plan) return kind === 'take' ? namedByOwnPlan(item, body) : when === 'now' ? EVERYTHING : ['ends'];
  if (isAddOn) return [];
  // An add-on ends with its base plan.
  return item.addOn ? ['ends'] : kind === 'take' ? EVERYTHING : [];
}

/** What a request that succeeds must have brought about. */
function askedBy({ kind, plan, body = {} }, item) {
  if (kind === 'leave') return { ends: true };
  const quantity = body.quantity && body.quantity !== item.quantity && { nextQuantity: body.quantity };
  return item.plan === plan ? item.next?.plan === undefined && quantity : { nextPlan: plan, ...quantity };
}

const shown = ({ plans, invoices, upcoming, access, balance }) => ({ plans, invoices, upcoming, access, balance });

export function requestsChangeWhatTheyName(file) {
  /** The prices that the vendor has promised for the next period. */
  const promised = new Map();
  return {
    acted({ act, isRefused, isRepeat, id, before, after }) {
      if (isRefused || isRepeat)
        return assert.deepEqual(shown(after), shown(before), 'law 4: a refusal or a repeat changed something');
      const [isAddOn, held] = [file.plans[act.plan]?.addOn, before.plans.filter((item) => item.subscriptionID)];
      const meant = held.find(({ plan }) => plan === act.plan) ?? (act.kind === 'take' && !isAddOn && held[0]);
      for (const item of act.kind === 'wait' ? [] : held) {
        const [named, now] = [namedBy(act, item, { id, isAddOn }), counterpartIn(after.plans, item)];
        if (!now) assert.ok(named.includes('ends'), `law 4: ${item.plan} is gone`);
        const [old, next] = [item, now ?? item].map(partsOf);
        for (const part of named) delete old[part];
        const isMeant = item === meant;
        assert.partialDeepStrictEqual(next, { ...old, ...(now && isMeant && askedBy(act, item)) });

        if (named.length > 0 && act.kind !== 'leave' && (act.by === 'vendor' || !now)) promised.delete(nameOf(item));
        const { price, when } = act.body ?? {};
        if (isMeant && act.plan === item.plan && when === 'period-end' && typeof price === 'number')
          promised.set(nameOf(item), { plan: item.plan, price });
      }
      for (const name of promised.keys())
        if (!after.plans.some((item) => nameOf(item) === name && item.plan === promised.get(name).plan))
          promised.delete(name);
    },
    passed({ until, before, after }) {
      for (const item of before.filter(({ subscriptionID }) => subscriptionID)) {
        const [now, { nextPlan, nextQuantity }] = [counterpartIn(after, item), partsOf(item)];
        const isOver = Date.parse(item.periodUntilTimestamp) <= until;
        const base = after.find((one) => !one.addOn && one.subscriptionID === item.subscriptionID);
        const hasEnded = Date.parse(item.endsTimestamp) <= until || (item.addOn && !base?.interval);
        if (hasEnded || (isOver && item.status === 'trialing' && nextPlan === item.plan && !now)) {
          assert.equal(now, undefined, `law 4: ${item.plan} has not ended`);
          continue;
        }
        assert.ok(now, `law 4: ${item.plan} has ended unasked`);
        if (!isOver)
          assert.partialDeepStrictEqual(partsOf(now), {
            ...partsOf(item),
            ends: partsOf(now).ends || partsOf(item).ends,
          });
        if (!isOver) continue;
        assert.deepEqual([now.plan, now.quantity], [nextPlan, nextQuantity], 'law 4: what waited has not come');
        const promise = promised.get(nameOf(item));
        if (promise?.plan === now.plan)
          assert.equal(Number(now.price), promise.price, 'law 4: a promised price has not come');
        promised.delete(nameOf(item));
      }
    },
  };
}
