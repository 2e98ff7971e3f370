// Renders the playground's Solidity editor with CodeMirror, and marks the compiler's errors in it.

import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { tags } from "@lezer/highlight";
import { solidity } from "@replit/codemirror-lang-solidity";
import { basicSetup, EditorView } from "codemirror";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Diagnostic } from "../../src/solidity/index.js";

// The theme uses the page's CSS variables, so that it follows light and dark mode.
const theme = EditorView.theme({
  "&": { height: "27rem", fontSize: "0.85rem", background: "var(--card)" },
  ".cm-scroller": { fontFamily: "var(--mono)" },
  ".cm-gutters, .cm-panels, .cm-tooltip": {
    background: "var(--page)",
    color: "var(--quiet)",
    borderColor: "var(--line)",
  },
  ".cm-activeLine, .cm-activeLineGutter": { background: "#8881" },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "#58a5",
  },
});

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.typeName], color: "var(--accent)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.number, tags.atom], color: "var(--note)" },
  { tag: tags.comment, color: "var(--quiet)" },
]);

/** `initial` is read only on mounting. To load another text, give the editor another `key`. */
export function Editor({
  initial,
  onChange,
  diagnostics,
}: {
  initial: string;
  onChange(value: string): void;
  diagnostics: Diagnostic[];
}): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);

  useEffect(() => {
    // In a shadow root CodeMirror uses an adopted style sheet. Elsewhere it writes a <style> element, which the page's
    // Content-Security-Policy forbids.
    const root = (host.current as HTMLElement).attachShadow({ mode: "open" });
    const extensions = [
      basicSetup,
      solidity,
      lintGutter(),
      theme,
      syntaxHighlighting(colours),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Solidity source", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ];
    view.current = new EditorView({ root, parent: root, doc: initial, extensions });
    return () => view.current?.destroy();
  }, []);

  useEffect(() => {
    const editor = view.current as EditorView;
    const within = (at = 0): number => Math.min(at, editor.state.doc.length);
    const marks = diagnostics.map(({ severity, message, start, end }) => ({
      severity,
      message,
      from: within(start),
      to: within(end),
    }));
    const first = marks.find(({ severity }) => severity === "error");
    editor.dispatch(
      setDiagnostics(editor.state, marks),
      first ? { effects: EditorView.scrollIntoView(first.from, { y: "center" }) } : {},
    );
  }, [diagnostics]);

  return <div class="editor" ref={host} />;
}
