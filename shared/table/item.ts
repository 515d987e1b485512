import type { Key } from './keys.ts';
import { FORMAT_VERSION } from './layout.ts';

/**
 * An item's content is one JSON text in `data`: that reads back exactly and several times faster than nested
 * attributes. Only what conditions, the index or the time to live need is an attribute of its own.
 */
export interface Item extends Key {
  format: number;
  data?: string;
  [attribute: string]: unknown;
}

/** Attribute names in expressions are written `#name`. */
interface Guard {
  when?: string;
  values?: Record<string, unknown>;
  /** If the condition fails, the next decision is given the `data` of the item that was in the way. */
  returnsBlocker?: boolean;
}

export type Write = Guard & ({ put: Item } | { update: Key; changes: string } | { delete: Key } | { check: Key });

export function itemOf(key: Key, content: unknown, attributes: Record<string, unknown> = {}): Item {
  return { ...key, format: FORMAT_VERSION, data: JSON.stringify(content), ...attributes };
}

export function checkFormat(item: Item): Item {
  if (item.format !== FORMAT_VERSION)
    throw new Error(`Item ${item.sk} has format ${item.format}, unknown to this release`);
  return item;
}

export function contentOf<T>(item: Item): T {
  return JSON.parse(item.data ?? '{}');
}

export function expiryOf(instant: number): number {
  return Math.ceil(instant / 1000);
}

/** Content that is replaced only if nobody else has replaced it since it was read. */
export interface Versioned<T> {
  value: T;
  revision: number;
}

export function versionedOf<T>(item: Item): Versioned<T> {
  return { value: contentOf<T>(item), revision: Number(item.revision) };
}

export function unchangedSince(read: { revision: number } | undefined): Guard {
  return read
    ? { when: '#revision = :revision', values: { ':revision': read.revision } }
    : { when: 'attribute_not_exists(#pk)' };
}

export function replace(key: Key, read: { revision: number } | undefined, content: unknown, attributes = {}): Write {
  return { put: itemOf(key, content, { ...attributes, revision: (read?.revision ?? 0) + 1 }), ...unchangedSince(read) };
}

/** The expression members of a request. */
export function expressionsOf(
  values: Guard['values'],
  ...expressions: (string | undefined)[]
): {
  ExpressionAttributeNames?: Record<string, string>;
  ExpressionAttributeValues?: Record<string, unknown>;
} {
  const names = expressions.join(' ').match(/#\w+/g);
  return {
    ExpressionAttributeNames: names ? Object.fromEntries(names.map((name) => [name, name.slice(1)])) : undefined,
    ExpressionAttributeValues: values,
  };
}
