// Renders a card for a result, which takes the focus so that it is scrolled to and read out by screen readers.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** The card takes the focus again whenever `of` changes. */
export function Outcome({
  label,
  of,
  children,
}: {
  label: string;
  of: unknown;
  children: ComponentChildren;
}): JSX.Element {
  const section = useRef<HTMLElement>(null);
  useEffect(() => section.current?.focus(), [of]);
  return (
    <section class="card" aria-label={label} tabIndex={-1} ref={section}>
      {children}
    </section>
  );
}
