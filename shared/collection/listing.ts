export interface Entry<T> {
  /** The resource's place in the collection's default order: its id, or a text that starts with it. */
  position: string;
  resource: T;
  /** Roughly what reading it cost. */
  bytes: number;
}

export interface ListingRange {
  after?: string;
  descending?: boolean;
  /** How many entries the reader expects to take. It may take more. */
  wanted?: number;
}

/** Reads a collection lazily, in order of position. */
export type Listing<T> = (range: ListingRange) => AsyncIterable<Entry<T>>;

/** A listing of resources that are all in memory. */
export function listingFrom<T extends { id: string }>(resources: readonly T[]): Listing<T> {
  return async function* ({ after, descending }) {
    const follows = (id: string, other: string): boolean => (descending ? id < other : id > other);
    for (const resource of resources.toSorted((a, b) => (follows(a.id, b.id) ? 1 : -1))) {
      if (after === undefined || follows(resource.id, after)) yield { position: resource.id, resource, bytes: 0 };
    }
  };
}

/** Both listings as one. Where they have the same position, the first one's entry stands. */
export function mergeListings<T>(first: Listing<T>, second: Listing<T>): Listing<T> {
  return async function* (range) {
    const others = second(range)[Symbol.asyncIterator]();
    let other = await others.next();
    for await (const entry of first(range)) {
      const { position } = entry;
      while (!other.done && (range.descending ? other.value.position >= position : other.value.position <= position)) {
        if (other.value.position !== position) yield other.value;
        other = await others.next();
      }
      yield entry;
    }
    for (; !other.done; other = await others.next()) yield other.value;
  };
}
