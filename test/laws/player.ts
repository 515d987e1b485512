// Takes acts in one account, and holds every answer to the laws.
import assert from 'node:assert/strict';
import { pick } from '../soak/random.ts';
import { drawAct } from './acts.ts';
import { booksBalance, foresightComesTrue, limitsAreExact, noMoneyFromNothing, timeIsChargedOnce } from './books.ts';
import { requestsChangeWhatTheyName } from './requests.ts';

const LAWS = [
  booksBalance,
  timeIsChargedOnce,
  noMoneyFromNothing,
  requestsChangeWhatTheyName,
  foresightComesTrue,
  limitsAreExact,
];

export class Player {
  script = [];
  /** The plans in force after each act. */
  held = [];
  #story = [];
  #ids = new Set();
  #lastPlan;

  /** `open` makes an account under a file, at an instant. */
  static async begin(open, editions, now) {
    const player = Object.assign(new Player(), { editions, file: editions[0], account: open(editions[0], now) });
    player.laws = LAWS.map((law) => law(player.file));
    await player.#look();
    return player;
  }

  get story() {
    return this.#story.join('\n');
  }

  async #look() {
    this.view = { ...(await this.account.look()), now: this.account.now };
    for (const { subscriptionID, addOn, plan } of this.view.plans.filter((item) => item.subscriptionID)) {
      this.#ids.add(subscriptionID);
      if (!addOn) this.#lastPlan = plan;
    }
  }

  #tell(moment, ...facts) {
    for (const law of this.laws) law[moment]?.(...facts);
  }

  /** Stops wherever a period ends, and reads the plans there. Background work waits for the look that follows. */
  async #wait(time) {
    const end = this.account.now + time;
    for (let before = this.view.plans; this.account.now < end; ) {
      const from = this.account.now;
      const stops = before.flatMap((item) => [item.periodUntilTimestamp, item.endsTimestamp].map(Date.parse));
      const until = Math.min(end, ...stops.filter((stop) => stop > from));
      this.account.passTo(until);
      const after = await this.account.plans();
      this.#tell('passed', { from, until, before, after });
      before = after;
    }
  }

  async #perform(act, id) {
    if (act.kind === 'wait') return void (await this.#wait(act.time));
    if (act.kind !== 'edit') return this.account.send({ ...act, id });
    this.file = this.editions[act.edition];
    return this.account.edit(this.file);
  }

  /** False if it was refused. */
  async take({ isRepeat, ...act }) {
    const [before, id] = [this.view, [...this.#ids][act.place]];
    this.script.push({ ...act, isRepeat });
    this.#story.push(`${new Date(before.now).toISOString()} ${JSON.stringify(act)}`);
    const preview = act.kind === 'take' && !isRepeat && (await this.account.send({ ...act, kind: 'preview' }));
    const { status = 200, body } = (await this.#perform(act, id)) ?? {};
    assert.ok(status < 300 || [400, 403, 404, 409].includes(status), `${status} ${JSON.stringify(body)}`);
    await this.#look();

    const isRefused = status >= 400;
    this.held.push(
      this.view.plans.map(({ plan, quantity, price, status }) => [plan, quantity, price, status].join()).join(' '),
    );
    if (isRefused) this.#story.push(`  refused with ${status}`);
    for (const { number, total, lines } of this.view.invoices.slice(before.invoices.length))
      this.#story.push(
        `  #${number} ${total}: ${lines.map(({ description, amount }) => `${description} ${amount}`).join('; ')}`,
      );
    this.#tell('acted', { act, id, isRefused, isRepeat, preview, before, after: this.view });
    this.#tell('looked', this.view);
    return !isRefused;
  }

  draw(acts, random) {
    const { view, file } = this;
    const one = (...values) => pick(random, values);
    const int = (from, to) => from + Math.floor(random() * (to - from + 1));
    const plans = view.plans.filter(({ subscriptionID }) => subscriptionID);
    const held = one(plans[0], ...plans);
    return drawAct(acts, {
      one,
      int,
      view,
      file,
      held,
      now: view.now,
      lastPlan: this.#lastPlan,
      subscriptions: this.#ids.size,
    });
  }

  /** Takes so many random acts, and repeats some of the requests about plans. */
  async play(acts, count, random) {
    for (let step = 0; step < count; step++) {
      const [act, before] = [this.draw(acts, random), this.view.plans];
      const isDone = await this.take(act);
      const isRepeatable = act.kind === 'take' || (act.kind === 'leave' && act.when !== 'now');
      // A return to another plan may leave something waiting, which the same request then names anew.
      const hasReturned = before.every(({ subscriptionID }) => subscriptionID !== this.view.plans[0].subscriptionID);
      if (isDone && isRepeatable && !hasReturned && random() < 0.25) await this.take({ ...act, isRepeat: true });
    }
  }

  async replay(script) {
    for (const act of script) await this.take(act);
  }
}
