// Places in a view, and the places in the source that they show.

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A stretch of the view. It is a copy of `source`, or else it is inserted text that stands for all of `source`. */
export interface Segment extends Span {
  readonly source: Span;
  readonly isCopy: boolean;
}

/** The span of the source that a span of the view shows. There is none for the declarations at the view's end. */
export function sourceSpan(segments: readonly Segment[], { start, end }: Span): Span | undefined {
  const first = segments.findLast((segment) => segment.start <= start && start <= segment.end);
  const last = segments.find((segment) => segment.start <= end && end <= segment.end) ?? first;
  if (!first || !last) return undefined;
  const from = first.source.start + (first.isCopy ? start - first.start : 0);
  return { start: from, end: Math.max(from, last.isCopy ? last.source.start + end - last.start : last.source.end) };
}

/** The place in the view of a place in the source. An operator or a subscript's text has none. */
export function viewPosition(segments: readonly Segment[], position: number): number | undefined {
  const copies = segments.filter(({ isCopy, source }) => isCopy && source.start <= position && position <= source.end);
  const found = copies.find(({ source }) => position < source.end) ?? copies.at(0);
  return found && found.start + position - found.source.start;
}
