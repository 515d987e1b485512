import { randomUUID } from 'node:crypto';
import { digest } from '../domain/basics/ids.ts';
import type { Write } from './item.ts';
import {
  accountPartition,
  DELIVERY_QUEUES,
  JOB_QUEUES,
  jobPosition,
  type Key,
  keys,
  migrationPartition,
  purchasePartition,
  STRIPE_PARTITION,
} from './keys.ts';
import { FORMAT_VERSION } from './layout.ts';

const OWNER_PARTITIONS = {
  subscription: accountPartition,
  license: accountPartition,
  grant: accountPartition,
  close: accountPartition,
  invoices: accountPartition,
  purge: accountPartition,
  webhook: accountPartition,
  bus: accountPartition,
  stripe: accountPartition,
  returns: accountPartition,
  payment: (intent: string) => `PAYMENT#${intent}`,
  recent: () => STRIPE_PARTITION,
  zuora: accountPartition,
  contact: accountPartition,
  directory: accountPartition,
  tally: accountPartition,
  sync: purchasePartition,
  report: purchasePartition,
  refresh: purchasePartition,
  migration: migrationPartition,
};

export type JobKind = keyof typeof OWNER_PARTITIONS;

/** Names work rather than describing it: its handler reads the present state and does whatever is left to do. */
export interface Job {
  kind: JobKind;
  /** An account, a marketplace record, a payment at Stripe, or a migration's name. */
  owner: string;
  subject?: string;
}

export function jobKey({ kind, owner, subject }: Job): Key {
  return keys.job(OWNER_PARTITIONS[kind](owner), kind, subject);
}

/** Creates a job or moves it. A worker that holds it keeps its lease, and learns from `wake` that there is more to do. */
export function schedule(job: Job, dueAt: number, now: number): Write {
  const key = jobKey(job);
  const queues = job.kind === 'webhook' || job.kind === 'bus' ? DELIVERY_QUEUES : JOB_QUEUES;
  const isDue = dueAt <= now;
  return {
    update: key,
    changes: `SET #format = :format, #data = :data, #queue = :queue, #position = :position, #wake = :wake${
      // The stream passes on only items that have `start`.
      isDue ? ', #start = :start' : ' REMOVE #start'
    }`,
    values: {
      ':format': FORMAT_VERSION,
      ':data': JSON.stringify(job),
      ':queue': queues[Number.parseInt(digest(key).slice(0, 4), 16) % queues.length],
      ':position': jobPosition(isDue ? now : dueAt),
      ':wake': randomUUID(),
      ...(isDue && { ':start': 'now' }),
    },
  };
}

/** The write, if any, that takes a job from one due time to another. Undefined is no job. */
export function reschedule(job: Job, from: number | undefined, to: number | undefined, now: number): Write[] {
  if (from === to) return [];
  return [to === undefined ? { delete: jobKey(job) } : schedule(job, to, now)];
}
