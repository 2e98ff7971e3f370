import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A result that takes the focus when it appears, so that it is scrolled to and read out. */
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
