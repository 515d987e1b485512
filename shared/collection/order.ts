import { BadValue, compareKeys, type Field, type Fields, fieldNamed, type SortKey, sortKeyOf } from './fields.ts';

/** A continue token carries the last item's value, and must fit in a URL. */
const MAX_SORTED_LENGTH = 512;

export interface Order {
  field: Field;
  descending: boolean;
}

/** An item's place in an order. */
export interface Place {
  position: string;
  key?: SortKey;
}

export function parseOrder(text: string, fields: Fields): Order {
  const [name = '', direction = 'asc', ...rest] = text.trim().split(/ +/);
  if (rest.length > 0 || (direction !== 'asc' && direction !== 'desc')) {
    throw new BadValue('Expected one field, then nothing, asc or desc');
  }
  const field = fieldNamed(fields, name);
  if (field.kind === 'compound' || field.isRepeated) throw new BadValue(`"${name}" holds several values`);
  return { field, descending: direction === 'desc' };
}

export function keyIn({ field }: Order, resource: unknown): SortKey | undefined {
  const [value] = field.valuesIn(resource);
  if (value === undefined) return undefined;
  const key = sortKeyOf(field.kind, value);
  return typeof key === 'string' ? key.slice(0, MAX_SORTED_LENGTH) : key;
}

/** In either direction, absent values come last and ties go by id. */
export function comparePlaces({ descending }: Order, a: Place, b: Place): number {
  const byKey =
    a.key === undefined || b.key === undefined
      ? Number(a.key === undefined) - Number(b.key === undefined)
      : compareKeys(a.key, b.key) * (descending ? -1 : 1);
  return byKey || compareKeys(a.position, b.position);
}
