import { setTimeout as sleep } from 'node:timers/promises';
import { ok, request } from '../support/api.ts';
import { START } from '../support/driven-service.ts';
import { iso } from '../support/licenses.ts';
import { startDev } from '../support/processes.ts';

/** The local service as a process that can be killed, and that comes back at the same port and time. */
export class Victim {
  now = START;
  /** No worker still acts on an earlier time. One that is in flight while the clock jumps does. */
  caughtUp = START;
  /** Clients wait for this, so that none is served before the clock is set. */
  ready = Promise.resolve();

  constructor(port) {
    this.port = port;
    this.url = `http://127.0.0.1:${port}`;
  }

  start(endpoint, options) {
    this.launch = () => startDev(['--port', String(this.port), '--dynamodb', endpoint], options);
    return this.restart();
  }

  /** Resolves once background work has caught up. */
  async settleAt(instant) {
    this.now = instant;
    ok(await request('POST', `${this.url}/_local/clock`, { body: { now: iso(instant) } }));
    this.caughtUp = Math.max(this.caughtUp, instant);
  }

  /** The same for a service that has settled and has had no request since, so that no worker is in flight. */
  leapTo(instant) {
    this.caughtUp = instant;
    return this.settleAt(instant);
  }

  /** Resolves once the clock has moved, which under load is long before background work has caught up. */
  moveTo(instant) {
    this.ready = this.ready.then(() => this.#setClock(instant));
    return this.ready;
  }

  restart() {
    this.ready = this.ready.then(async () => {
      await this.process?.stop('SIGKILL');
      this.process = await this.launch();
      this.caughtUp = this.now;
      await this.#setClock(this.now);
    });
    return this.ready;
  }

  /** A long run's log would fill the memory. */
  forgetLog() {
    this.process.stdout = '';
  }

  async #setClock(instant) {
    this.settleAt(instant).catch(() => {});
    while (Date.parse(ok(await request('GET', `${this.url}/_local/clock`)).now) < instant) await sleep(10);
  }
}
