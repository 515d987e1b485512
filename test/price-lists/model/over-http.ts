// Plays a history on the service, for what memory cannot show: a worker that is late or killed, and the charges.
import { expect } from 'vitest';
import { HttpAccount } from '../../laws/http-account.ts';
import { pick, seededRandom } from '../../soak/random.ts';
import { rounded, sum } from './fractions.ts';
import { playHistory, storyOf } from './history.ts';

/** Work that failed waits up to this long for its next try. */
const RETRY = 3_600_000;

/** Whether it issues or names a one-off. While killed work waits for its next try, that one's number is not known. */
export const takesNumber = ({ kind, body }) => ['oneOff', 'mark'].includes(kind) || (kind === 'grant' && body.price);

class ServiceAccount {
  isBehind = true;

  /** `worker` is `on time`, `late` or `killed`. With `splits`, usage that fits is sent as several records. */
  constructor(service, { config, start, seed }, { worker, splits }) {
    const http = new HttpAccount(new Map([[config, service]]), config, Date.parse(start));
    Object.assign(this, { service, http, api: http.api, worker, splits, random: seededRandom(seed, 'faults') });
  }

  plans = () => this.http.plans();
  access = () => this.api.list('access');
  invoices = () => this.api.list('invoices');

  async passTo(instant) {
    this.http.passTo(instant);
    if (this.worker === 'killed') await this.#workAndDie();
    await this.#workIfOnTime();
  }

  async send(request) {
    // An invoice that a request issues takes its number after those that were due.
    if (takesNumber(request)) await this.service.settle();
    const answer = await this.#sendParts(request);
    await this.#workIfOnTime();
    return answer;
  }

  async #sendParts({ kind, ...request }) {
    if (kind === 'takeBack') return this.api.call('DELETE', `/grants/${request.id}`);
    if (kind === 'mark') await this.http.look();
    const { entitlementType, quantity, enforce } = request.body ?? {};
    const isSplit = this.splits && kind === 'use' && quantity > 2;
    if (!isSplit || (enforce !== false && !(await this.api.access(entitlementType, `?quantity=${quantity}`)).allowed))
      return this.http.send({ kind, ...request });
    for (const part of [1, quantity - 2])
      await this.api.call('POST', '/usage', { body: { ...request.body, quantity: part } });
    return this.http.send({ kind, body: { ...request.body, quantity: 1 } });
  }

  async #workIfOnTime() {
    this.isBehind = this.worker !== 'on time';
    if (!this.isBehind) await this.service.settle();
  }

  /** Its writes are lost or dropped from some point on. */
  async #workAndDie() {
    const { proxy, settle } = this.service;
    const faults = [...Array(pick(this.random, [0, 1, 2])), 'lose', 'bug', 'drop', 'bug'];
    proxy.fault = ({ action }) => (action === 'TransactWriteItems' ? faults.shift() : undefined);
    await settle();
    proxy.fault = undefined;
  }

  catchUp = () => this.service.setClock(this.http.now + RETRY);
}

/** Each line is rounded once, so a kind's lines and its charges differ by less than half a minor unit a line. */
async function expectChargesInvoiced(api, places) {
  const charges = await api.list('charges');
  expect(charges.filter(({ state }) => state !== 'sent')).toEqual([]);
  const lines = (await api.list('invoices')).flatMap((invoice) => invoice.lines);
  for (const kind of ['fee', 'usage', 'minimum', 'credit', 'other']) {
    const amountsIn = (items) => items.filter((item) => item.kind === kind).map(({ amount }) => amount);
    const [charged, invoiced] = [charges, lines].map((items) => Number(rounded(sum(...amountsIn(items)), 6)));
    expect(Math.abs(charged - invoiced), kind).toBeLessThanOrEqual(amountsIn(lines).length * 0.500001 * 10 ** -places);
  }
}

/** Answers the invoices' lines. */
export async function playOverHttp(service, history, options) {
  const account = new ServiceAccount(service, history, options);
  try {
    const { ledger } = await playHistory(history, account);
    await expectChargesInvoiced(account.api, ledger.places);
    return (await account.invoices()).map(({ lines }) => lines);
  } catch (error) {
    error.message += `\n${storyOf(history)}`;
    throw error;
  }
}
