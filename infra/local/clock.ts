import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** The time as the functions see it: the machine's, until it is stopped at an instant. */
export class Clock {
  private stoppedAt?: number;
  /** Where an earlier run left it. The data is of that time, and would look wrong at the machine's. */
  private readonly resumedAt?: number;
  private readonly file?: string;

  /** With a file, a stopped clock outlives the process. */
  constructor(file?: string) {
    this.file = file;
    const kept = file && existsSync(file) ? Number(readFileSync(file, 'utf8')) : 0;
    if (kept > Date.now()) this.resumedAt = kept;
  }

  get isStopped(): boolean {
    return (this.stoppedAt ?? this.resumedAt) !== undefined;
  }

  now(): number {
    return this.stoppedAt ?? this.resumedAt ?? Date.now();
  }

  /** The earliest instant that it may be moved to. A script that starts the service may set any time that is to come. */
  floor(): number {
    return this.stoppedAt ?? Date.now();
  }

  stopAt(instant: number): void {
    this.stoppedAt = instant;
    if (this.file) writeFileSync(this.file, String(instant));
  }

  /** A `Date` that reads this clock. */
  asDate(): DateConstructor {
    const now = (): number => this.now();
    return new Proxy(Date, {
      construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
      get: (target, name) => (name === 'now' ? now : Reflect.get(target, name)),
    });
  }
}
