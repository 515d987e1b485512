/** The time as the functions see it: the machine's, until it is stopped at an instant. */
export class Clock {
  private stoppedAt?: number;

  now(): number {
    return this.stoppedAt ?? Date.now();
  }

  stopAt(instant: number): void {
    this.stoppedAt = instant;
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
