import { ratio } from './fractions.ts';

export const DAY = 86_400_000;

export const nextMidnight = (now) => (Math.floor(now / DAY) + 1) * DAY;
export const nextNewYear = (now) => Date.UTC(new Date(now).getUTCFullYear() + 1, 0);
export const firstOfMonth = (now, ahead) =>
  Date.UTC(new Date(now).getUTCFullYear(), new Date(now).getUTCMonth() + ahead);

/** The anchor's day and time, some months on, or that month's last day. */
export function monthStart(anchor, index) {
  const lastDay = firstOfMonth(anchor, index + 1) - DAY + (anchor % DAY);
  return Math.min(firstOfMonth(anchor, index) + anchor - firstOfMonth(anchor, 0), lastDay);
}

/** The month that a subscription is in. */
export const monthOf = ({ anchor, month }) => ({
  from: monthStart(anchor, month),
  until: monthStart(anchor, month + 1),
});

export function yearOf({ anchor, month, yearBegan }) {
  const first = month - ((month - yearBegan) % 12);
  return { from: monthStart(anchor, first), until: monthStart(anchor, first + 12) };
}

/** The share of a period that is still to come. */
export const restOf = ({ from, until }, now) => ratio(until - now, until - from);
