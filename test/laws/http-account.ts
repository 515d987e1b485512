// One account on the real service, with the requests and views of `MemoryAccount`. Background work runs only for a look.
import { DAY } from '../../shared/domain/basics/time.ts';
import { ok, SUBSCRIPTION } from '../support/api.ts';
import { iso, licenseBody } from '../support/licenses.ts';

export class HttpAccount {
  #invoices = [];

  /** `services` has one for each edition of the file, all on one table. */
  constructor(services, file, now) {
    Object.assign(this, { services, now, id: services.get(file).account().id });
    this.edit(file);
  }

  edit(file) {
    this.service = this.services.get(file);
    this.api = this.service.account(this.id);
    this.passTo(this.now);
  }

  passTo(instant) {
    this.now = instant;
    this.service.clock.stopAt(instant);
  }

  #routeOf({ kind, plan, when, id, type, amount, number, state, entitlements, days, body }) {
    const invoice = `/invoices/${this.#invoices[number - 1]?.id}`;
    const license = () => licenseBody(this.now, { entitlements, validUntilTimestamp: iso(this.now + days * DAY) });
    return {
      take: ['PUT', `/plans/${plan}`, body],
      preview: ['PUT', `/plans/${plan}?preview=true`, body],
      leave: ['DELETE', `/plans/${plan}${when ? `?when=${when}` : ''}`],
      create: ['POST', '/subscriptions', { ...SUBSCRIPTION, ...body }],
      modify: ['PUT', `/subscriptions/${id}`, { ...SUBSCRIPTION, ...body }],
      use: ['POST', '/usage', body],
      budget: amount === undefined ? ['DELETE', `/budgets/${type}`] : ['PUT', `/budgets/${type}`, { amount }],
      grant: ['POST', '/grants', body],
      license: ['POST', '/licenses', days && license()],
      oneOff: ['POST', '/invoices', body],
      mark: ['PUT', invoice, { state }],
      refund: ['POST', `${invoice}/refunds`, body],
    }[kind];
  }

  async send(request) {
    const [method, path, body] = this.#routeOf(request);
    return this.api.call(method, path, { body, ...(request.by === 'customer' && (await this.api.as('owner'))) });
  }

  plans() {
    return this.api.list('plans');
  }

  async look() {
    await this.service.settle();
    const lists = ['plans', 'invoices', 'invoices/upcoming', 'access'].map((name) => this.api.list(name));
    const [balance, plans, invoices, upcoming, access] = await Promise.all([
      this.api.call('GET', '/balance'),
      ...lists,
    ]);
    this.#invoices = invoices.sort((a, b) => a.number - b.number);
    return { plans, invoices, upcoming, access, balance: ok(balance) };
  }

  /** So that its renewals do not slow the next account's history. */
  async close() {
    for (const subscription of await this.api.list('subscriptions')) await this.api.remove(subscription);
    await this.service.settle();
  }
}
