import { describe, expect, it } from 'vitest';
import { resolveConfig } from '../../infra/config/load.ts';
import { DAY } from '../../shared/domain/basics/time.ts';
import { createSubscription } from '../../shared/domain/subscriptions/create.ts';
import { subscriptionEntitlements } from '../../shared/domain/subscriptions/entitlements.ts';
import { modifySubscription } from '../../shared/domain/subscriptions/modify.ts';
import { showSubscription } from '../../shared/domain/subscriptions/view.ts';
import { CATALOGUE, labelled, onPlan, PROFILES } from '../support/catalogue.ts';

const config = resolveConfig(CATALOGUE);
const vendor = { isVendor: true, userId: 'v', correlationId: 'c' };
const customer = { ...vendor, isVendor: false };

const create = (request, { actor = vendor, history = {}, ...rest } = {}) =>
  createSubscription('id', request, history, { config, actor, now: 0, ...rest }).record;
const modify = (sub, request, { actor = vendor, day = 1, history = {}, ...rest } = {}) =>
  modifySubscription(sub, request, history, { config, actor, now: day * DAY, ...rest })?.record ?? sub;
const shown = (sub, day = 1) => showSubscription(sub, day * DAY);
const entitledUntilDay = (sub, day) => subscriptionEntitlements(sub, config, day * DAY).map(({ until }) => until / DAY);

function refusal(attempt) {
  try {
    attempt();
  } catch ({ problem, particulars }) {
    return [problem, ...particulars.invalidFields.map(({ name }) => name).sort()];
  }
}

const trial = create({ terms: 'trial' });
const paid = create({ terms: 'paid' });

describe('a customer', () => {
  it.each([
    [trial, { namespaceLimit: 11, appLimit: 1, gracePeriod: 8 }, ['appLimit', 'gracePeriod', 'namespaceLimit']],
    [trial, { subscriptionPeriod: 1, reminderBeforePeriod: 1 }, ['reminderBeforePeriod', 'subscriptionPeriod']],
    [
      paid,
      { costPerNamespaceUnit: 0, costPerAppUnit: 1, onboardStatus: 'failed' },
      ['costPerAppUnit', 'costPerNamespaceUnit', 'onboardStatus'],
    ],
    [paid, { terms: 'trial' }, ['terms']],
    [paid, { marketplace: 'aws' }, ['marketplace']],
    [create({ terms: 'paid', marketplace: 'gcp' }), { marketplace: 'netapp' }, ['marketplace']],
    [paid, labelled({ 'grantbook/plan': 'team' }), ['metadata.labels']],
    [create(onPlan('starter')), labelled({ 'grantbook/plan': 'team' }), ['metadata.labels']],
    [modify(paid, { status: 'inactive' }), { status: 'active' }, ['status']],
  ])('may not give themselves anything (%#)', (sub, request, names) => {
    expect(refusal(() => modify(sub, request, { actor: customer }))).toEqual(['forbidden', ...names]);
    expect(refusal(() => modify(sub, request))).toBeUndefined();
  });

  it('may not start on a plan or a cloud of their choice, nor at all without self-service', () => {
    expect(refusal(() => create({ ...onPlan('team'), marketplace: 'aws' }, { actor: customer }))).toEqual([
      'forbidden',
      'marketplace',
      'metadata.labels',
    ]);
    const closed = { actor: customer, config: { ...config, selfService: false } };
    expect(refusal(() => create({ terms: 'trial' }, closed))).toEqual(['forbidden', 'terms']);
    expect(refusal(() => modify(trial, { terms: 'paid', ...PROFILES }, closed))).toEqual(['forbidden', 'terms']);
  });

  it('starts paid terms once, with both profile ids, which must then stay', () => {
    expect(refusal(() => create({ terms: 'paid' }, { actor: customer }))).toEqual([
      'ruleViolation',
      'customerProfileID',
      'paymentProfileID',
    ]);
    expect(refusal(() => modify(trial, { terms: 'paid', customerProfileID: '1' }, { actor: customer }))).toEqual([
      'ruleViolation',
      'paymentProfileID',
    ]);
    expect(
      refusal(() => modify(trial, { terms: 'paid', ...PROFILES }, { actor: customer, history: { paid: true } })),
    ).toEqual(['conflict', 'terms']);
    const own = create({ terms: 'paid', ...PROFILES }, { actor: customer });
    expect(refusal(() => modify(own, { paymentProfileID: '' }, { actor: customer }))).toEqual([
      'ruleViolation',
      'paymentProfileID',
    ]);
  });

  it('has no entitlements from their own paid terms while onboarding has failed', () => {
    const own = create({ terms: 'paid', ...PROFILES }, { actor: customer });
    const counts = [own, paid].map(
      (sub) => subscriptionEntitlements(modify(sub, { onboardStatus: 'failed' }), config, DAY).length,
    );
    expect(counts).toEqual([0, 1]);
  });

  it("keeps the vendor's labels by leaving them out", () => {
    const sub = modify(create(onPlan('team')), labelled({ mine: 'x' }), { actor: customer });
    expect([sub.labels.map(({ name }) => name), sub.base.planName]).toEqual([['mine', 'grantbook/plan'], 'team']);
  });
});

it("takes a customer's own labels, sent again as they are, for no change", () => {
  const sub = create({ terms: 'paid', ...labelled({ 'grantbook/plan': 'team', mine: 'x' }) });
  expect(modify(sub, labelled({ mine: 'x' }), { actor: customer })).toBe(sub);
});

describe('plans', () => {
  it('apply from now, except for values sent with them', () => {
    const sub = modify(trial, { ...onPlan('monthly'), namespaceLimit: 7 }, { day: 10 });
    expect(shown(sub, 39)).toMatchObject({
      status: 'active',
      namespaceLimit: 7,
      costPerNamespaceUnit: 0.24,
      gracePeriod: 2,
    });
    expect(shown(sub, 40).status).toBe('inactive');
  });

  it("count a vendor's equal value as sent only in a body without id", () => {
    expect(shown(modify(trial, { terms: 'paid', namespaceLimit: 10 })).namespaceLimit).toBe(10);
    expect(shown(modify(trial, { id: 'id', terms: 'paid', namespaceLimit: 10 })).namespaceLimit).toBe(-1);
  });

  it('stay when other labels are sent, and fall back to the one named like the terms when the label is removed', () => {
    const sub = create(onPlan('team'));
    const planAfter = (fields) => modify(sub, fields).base.planName;
    expect(planAfter(labelled({ crm: '7' }))).toBe('team');
    expect(planAfter(labelled({ 'grantbook/plan': '' }))).toBe('paid');
    expect(planAfter({ id: sub.id, ...labelled({}) })).toBe('paid');
  });

  it('are not applied again by the same terms', () => {
    expect(modify(trial, { terms: 'trial' })).toBe(trial);
  });

  it('list every value that breaks a rule', () => {
    const request = {
      appLimit: 1.5,
      namespaceLimit: -2,
      gracePeriod: 36_501,
      subscriptionPeriod: -2,
      costPerAppUnit: 1,
      ...onPlan('team', 'trial'),
    };
    expect(refusal(() => modify(trial, request))).toEqual([
      'ruleViolation',
      'appLimit',
      'costPerAppUnit',
      'gracePeriod',
      'metadata.labels',
      'namespaceLimit',
      'subscriptionPeriod',
    ]);
    expect(refusal(() => modify(paid, { costPerNamespaceUnit: -1 }))).toEqual([
      'ruleViolation',
      'costPerNamespaceUnit',
    ]);
  });
});

describe('ending', () => {
  it("keeps a paid subscription's entitlements for its grace, and a cancelled trial's not at all", () => {
    const cancelled = modify(create(onPlan('team')), { status: 'inactive' }, { day: 3 });
    expect(entitledUntilDay(cancelled, 3)).toEqual([17, 17]);
    expect(entitledUntilDay(modify(cancelled, { status: 'inactive' }, { day: 5 }), 5)).toEqual([17, 17]);
    expect(entitledUntilDay(modify(trial, { status: 'inactive' }), 1)).toEqual([]);
  });

  it('gives no paid grace to a trial that is upgraded and cancelled in one step', () => {
    expect(entitledUntilDay(modify(trial, { ...onPlan('team'), status: 'inactive' }), 1)).toEqual([]);
  });

  it('does not lengthen the grace by a cancellation after the end', () => {
    expect(entitledUntilDay(modify(create(onPlan('monthly')), { status: 'inactive' }, { day: 31 }), 31)).toEqual([
      32, 32,
    ]);
  });

  it('revives one that ran out by a longer period or an upgrade, but not by status alone', () => {
    const status = (request) => shown(modify(trial, request, { day: 100 }), 100).status;
    expect(refusal(() => status({ status: 'active' }))).toEqual(['ruleViolation', 'status']);
    expect([{ subscriptionPeriod: 101 }, { terms: 'paid' }, { terms: 'paid', status: 'inactive' }].map(status)).toEqual(
      ['active', 'active', 'inactive'],
    );
  });

  it('does not revive a cancelled one by a longer period', () => {
    expect(shown(modify(modify(trial, { status: 'inactive' }), { subscriptionPeriod: 200 })).status).toBe('inactive');
  });
});

it('shows paymentExpiry on paid terms only', () => {
  const sub = modify(trial, { paymentExpiry: '2041-01-01T00:00:00Z' });
  expect([shown(sub).paymentExpiry, shown(modify(sub, { terms: 'paid' })).paymentExpiry]).toEqual([
    undefined,
    '2041-01-01T00:00:00Z',
  ]);
});
