// One account that the domain's own functions keep in memory, with background work always on time. It has no rule of
// its own: it only hands each result on, as the repositories do. Requests and views are those of `HttpAccount`.
import { resolveConfig } from '../../infra/config/load.ts';
import { PROBLEMS } from '../../shared/api/problems.ts';
import { planChange } from '../../shared/api/schemas/plan.ts';
import { derivedUuid } from '../../shared/domain/basics/ids.ts';
import { Problem } from '../../shared/domain/basics/problem.ts';
import { DAY, earliest } from '../../shared/domain/basics/time.ts';
import { usedTypesOf } from '../../shared/domain/catalogue/types.ts';
import { addGrant, entitlementOfGrant, hasEnded, showGrant } from '../../shared/domain/grants/grant.ts';
import { putAway, takeOut, withEachGrant } from '../../shared/domain/grants/used-up.ts';
import { EMPTY_BOOK, posted, showBalance } from '../../shared/domain/ledger/book.ts';
import { settleForgiveness } from '../../shared/domain/ledger/corrections.ts';
import { draftBill, isDueWith, lateRefundsBill } from '../../shared/domain/ledger/draft.ts';
import { entryOfBill } from '../../shared/domain/ledger/history.ts';
import { closeInvoice, contentFor, issueInvoice } from '../../shared/domain/ledger/invoice.ts';
import { draftOneOff } from '../../shared/domain/ledger/lines.ts';
import { draftRefund } from '../../shared/domain/ledger/refund.ts';
import { statementNameOf, withAccrual } from '../../shared/domain/ledger/statement.ts';
import { previewLines, upcomingBill } from '../../shared/domain/ledger/upcoming.ts';
import { licenseEntitlements } from '../../shared/domain/licenses/record.ts';
import { accessOf } from '../../shared/domain/metering/access.ts';
import { setBudget } from '../../shared/domain/metering/budget.ts';
import { sourceIdOf } from '../../shared/domain/metering/entitlement.ts';
import { openMeter, stateOf, UNUSED } from '../../shared/domain/metering/meter.ts';
import { applyOutcome, settle } from '../../shared/domain/metering/settle.ts';
import { checkUsage, recordUsage } from '../../shared/domain/metering/usage.ts';
import { activeOf } from '../../shared/domain/subscriptions/account.ts';
import { createSubscription } from '../../shared/domain/subscriptions/create.ts';
import { subscriptionEntitlements } from '../../shared/domain/subscriptions/entitlements.ts';
import { leavePlan } from '../../shared/domain/subscriptions/leave.ts';
import { catchUp, nextStop, runningOf } from '../../shared/domain/subscriptions/lifecycle.ts';
import { modifySubscription } from '../../shared/domain/subscriptions/modify.ts';
import { showOutcome, showPlans } from '../../shared/domain/subscriptions/plan-view.ts';
import { takePlan } from '../../shared/domain/subscriptions/take.ts';
import { claimsFrom, iso } from './licenses.ts';

const asStored = (value) => JSON.parse(JSON.stringify(value));

export class MemoryAccount {
  subscriptions = new Map();
  #history = {};
  #cutShort;
  #meters = new Map();
  #grants = new Map();
  #statements = new Map();
  #months = new Map();
  #entries = [];
  /** The invoices as they are stored. */
  records = [];
  #book = EMPTY_BOOK;
  #ids = 0;

  constructor(file, now) {
    Object.assign(this, { config: resolveConfig(file), now });
  }

  get #currency() {
    return this.config.currency ?? 'USD';
  }

  edit(file) {
    this.config = resolveConfig(file);
  }

  passTo(instant) {
    const due = () => earliest([...this.subscriptions.values()].map(nextStop));
    for (let at = due(); at <= instant; at = due()) {
      this.now = Math.max(this.now, at);
      this.#save(
        catchUp(
          [...this.subscriptions.values()].find((one) => nextStop(one) === at),
          this.config,
          at,
        ),
      );
    }
    this.now = instant;
    this.#work();
  }

  send({ kind, by = 'vendor', ...request }) {
    const actor = { isVendor: by === 'vendor', userId: by, correlationId: by };
    try {
      const body = this.#requests[kind](request, { config: this.config, actor, now: this.now });
      this.#work();
      return { status: 200, body: body && asStored(body) };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return { status: PROBLEMS[error.problem].status, body: error.particulars };
    }
  }

  plans() {
    return asStored(showPlans(this.#plans().inForce, this.config, this.now));
  }

  access() {
    return usedTypesOf(this.config).map((type) => accessOf(this.#meter(type.meter), type, this.now));
  }

  invoices() {
    return this.records.map(({ view }) => view);
  }

  look() {
    const { config, now } = this;
    const upcoming = this.#plans().inForce.flatMap((one) => upcomingBill(one, this.#unbilled(), config, now) ?? []);
    return asStored({
      plans: this.plans(),
      invoices: this.invoices(),
      balance: showBalance(this.#book, this.#currency),
      upcoming: upcoming.map(({ bill, lines }) => contentFor(lines, bill, '0').content),
      access: this.access(),
    });
  }

  #requests = {
    take: ({ plan, body = {} }, circumstances) => {
      const outcome = takePlan(this.#newId(), plan, planChange.parse(body), this.#plans(), circumstances);
      this.#metersAfter(outcome.changed?.record, outcome.guard);
      if (outcome.endedTrial) this.#save(outcome.endedTrial.changed);
      this.#save(outcome.changed);
      return showOutcome(outcome, this.config, this.now);
    },
    preview: ({ plan, body = {} }, circumstances) => {
      const outcome = takePlan('preview', plan, planChange.parse(body), this.#plans(), circumstances);
      this.#metersAfter(outcome.changed?.record, outcome.guard);
      return { lines: previewLines(outcome, this.#unbilled(), this.config, this.now) };
    },
    leave: ({ plan, when }, circumstances) => this.#save(leavePlan(plan, when, this.#plans(), circumstances).changed),
    create: ({ body }, circumstances) =>
      this.#save(createSubscription(this.#newId(), body, this.#history, circumstances)),
    modify: ({ id, body }, circumstances) =>
      this.#save(modifySubscription(this.subscriptions.get(id), body, this.#history, circumstances)),
    use: ({ body }, { config, now }) => {
      const usage = checkUsage(body, config);
      this.#keep(recordUsage(this.#meter(usage.type.meter), usage, config, now).meter);
    },
    budget: ({ type, amount }, { config, now }) => this.#keep(setBudget(this.#meter(type), amount, config, now)?.meter),
    grant: ({ body }, circumstances) => {
      const { record } = addGrant(this.#newId(), body, circumstances);
      this.#saveGrant(record);
      if (body.price) this.#requests.oneOff({ body: { amount: body.price, description: 'Grant' } });
      return { id: record.id };
    },
    takeBack: ({ id }) => this.#removeGrant(this.#grants.get(id)),
    license: ({ entitlements, days }, { now }) => {
      const claims = claimsFrom(now, { entitlements, validUntilTimestamp: iso(now + days * DAY) });
      const license = { id: this.#newId(), claims, createdAt: now };
      this.#entitle(license.id, licenseEntitlements(license, now)).forEach(this.#keep);
    },
    oneOff: ({ body }) =>
      this.#issue(draftOneOff({ id: this.#newId(), ...body }, this.#currency, 'invoice', this.now), {}),
    mark: ({ number, state }) => this.#change(number, closeInvoice(this.records[number - 1], state, this.now)?.record),
    refund: ({ number, body = {} }) => {
      const { refunded, draft } = draftRefund(this.records[number - 1], body, this.now);
      const { id: refundOf, subscriptionID: subscriptionId } = refunded.record.view;
      this.#issue(draft, { refundOf, subscriptionId });
      this.#change(number, refunded.record);
    },
  };

  #newId = () => derivedUuid(this.#ids++);

  #plans() {
    const inForce = activeOf([...this.subscriptions.values()], this.now);
    return { inForce, cutShort: this.subscriptions.get(this.#cutShort), history: this.#history };
  }

  #meter(type) {
    const { state = UNUSED, entitlements = [] } = this.#meters.get(type) ?? {};
    return openMeter(type, state, entitlements, this.config);
  }

  #keep = (meter) => {
    if (!meter) return;
    const entitlements = [...meter.entitlements, ...meter.dormant];
    this.#meters.set(meter.type, asStored({ state: stateOf(meter), entitlements }));
  };

  #allMeters = () => [...this.#meters.keys()].map((type) => this.#meter(type));

  #unbilled = () => ({ meters: this.#allMeters(), statements: [...this.#statements.values()], months: this.#months });

  #entitle(sourceId, given, { outcome, guard, edit } = {}) {
    const { config, now } = this;
    return [...new Set([...this.#meters.keys(), ...given.map(({ type }) => type)])].map((type) => {
      const before = settle(this.#meter(type), now, config);
      const others = [...before.entitlements, ...before.dormant].filter((one) => sourceIdOf(one) !== sourceId);
      const state = stateOf(outcome ? applyOutcome(before, outcome, config) : before);
      const entitlements = [...others, ...given.filter((one) => one.type === type)];
      const after = settle(openMeter(type, edit?.(state, type) ?? state, entitlements, config), now, config);
      guard?.(before, after);
      return after;
    });
  }

  #saveGrant(grant, edit) {
    this.#grants.set(grant.id, grant);
    this.#entitleByGrant(grant, grant.usedUpUntil ? [] : [entitlementOfGrant(grant)], edit);
  }

  #removeGrant(grant) {
    const { remaining = 0 } = this.#stateOfGrant(grant);
    this.#grants.delete(grant.id);
    this.#entitleByGrant(grant, [], grant.usedUpUntil && ((state) => takeOut(state, grant, remaining, false)));
  }

  #entitleByGrant({ id, entitlementType }, given, edit) {
    const editOwn = (state, type) => (type === entitlementType ? edit?.(state) : state);
    this.#entitle(id, given, { edit: editOwn }).forEach(this.#keep);
  }

  #stateOfGrant(grant) {
    const meter = withEachGrant(this.#meter(grant.entitlementType), [...this.#grants.values()]);
    const entitlement = entitlementOfGrant(grant);
    if (hasEnded(entitlement, meter, this.now)) return { isOver: true };
    return { remaining: showGrant(grant, meter).remaining, usedUpUntil: meter.counts[entitlement.id]?.endsAt };
  }

  #tidyGrant(grant) {
    const { isOver, remaining, usedUpUntil } = this.#stateOfGrant(grant);
    const edit = (state) => (usedUpUntil ? putAway(state, grant) : takeOut(state, grant, remaining, true));
    if (isOver) this.#removeGrant(grant);
    else if (!usedUpUntil !== !grant.usedUpUntil) this.#saveGrant({ ...grant, usedUpUntil }, edit);
  }

  #metersAfter(record, guard) {
    if (!record) return [];
    const outcome = { subscriptionId: record.id, running: runningOf(record, this.config, this.now) };
    return this.#entitle(record.id, subscriptionEntitlements(record, this.config, this.now), { outcome, guard });
  }

  #save(changed) {
    if (!changed) return;
    const record = asStored(changed.record);
    if (record.end?.resumableUntil && !this.subscriptions.get(record.id)?.end) this.#cutShort = record.id;
    this.subscriptions.set(record.id, record);
    this.#history[record.base.terms] = true;
    this.#metersAfter(record).forEach(this.#keep);
    this.#closeCharges();
    for (const bill of changed.bills ?? []) this.#bill(asStored(bill));
  }

  #closeCharges() {
    for (const stored of this.#allMeters()) {
      const meter = settle(stored, this.now, this.config);
      for (const accrual of meter.accruals.filter((one) => one.biller && statementNameOf(one))) {
        const key = JSON.stringify(statementNameOf(accrual));
        this.#statements.set(
          key,
          withAccrual(this.#statements.get(key), statementNameOf(accrual), meter.type, accrual),
        );
      }
      this.#keep({ ...meter, accruals: meter.accruals.filter(({ biller }) => !biller) });
    }
  }

  #work() {
    for (const grant of [...this.#grants.values()]) this.#tidyGrant(grant);
    this.#closeCharges();
    for (const record of this.subscriptions.values()) {
      const bill = lateRefundsBill(record, this.now);
      if (bill) this.#bill(bill);
    }
  }

  #bill(bill) {
    const { subscriptionId } = bill;
    const due = [...this.#statements].filter(([, statement]) => isDueWith(bill, statement));
    for (const [key] of due) this.#statements.delete(key);
    const statements = due.map(([, statement]) => statement);
    const draft = draftBill(bill, statements, this.#months.get(subscriptionId) ?? {});
    this.#months.set(subscriptionId, draft.months);
    const entry = entryOfBill(bill, draft.monthAmounts);
    if (!this.#issue(draft, { ...bill, entry }) && entry.changes?.length) this.#entries.push({ subscriptionId, entry });
  }

  #issue({ lines }, cause) {
    if (lines.length === 0) return undefined;
    const currency = this.#currency;
    const { record } = issueInvoice('account', lines, { at: this.now, currency, ...cause }, this.#book);
    this.#book = posted(this.#book, undefined, record.view);
    this.records.push(asStored(record));
    return record.view;
  }

  #change(number, after) {
    if (!after) return;
    const before = this.records[number - 1];
    const { id: correctionOf, subscriptionID: subscriptionId } = before.view;
    const history = {
      invoices: this.records.filter(({ view }) => view.subscriptionID === subscriptionId),
      uninvoiced: this.#entries.flatMap((one) => (one.subscriptionId === subscriptionId ? [one.entry] : [])),
    };
    this.records[number - 1] = after;
    this.#book = posted(this.#book, before.view, after.view);
    if (!before.entry) return;

    const invoiced = this.#months.get(subscriptionId);
    const { draft, corrections, months, restate } = settleForgiveness(history, invoiced, { before, after }, this.now);
    this.#months.set(subscriptionId, months);
    this.#issue(draft, { subscriptionId, correctionOf, corrections });
    const { invoicing } = this.subscriptions.get(subscriptionId);
    invoicing.charged = restate(invoicing.charged);
  }
}
