// Provides a Preact hook that runs one asynchronous task at a time, and tracks its progress and error.

import { useRef, useState } from "preact/hooks";

export interface Task {
  /** What is under way, in words. */
  progress?: string;
  error?: unknown;
  /** Does nothing while an earlier call is under way. `say` changes the progress. */
  run(
    progress: string,
    work: (say: (progress: string) => void, isWanted: () => boolean) => Promise<unknown>,
  ): Promise<void>;
  /** Stops tracking the current call. Its `work` keeps running, and must check `isWanted` before it shows anything. */
  abandon(): void;
}

export function useTask(): Task {
  const [state, setState] = useState<Pick<Task, "progress" | "error">>({});
  const current = useRef<object | undefined>(undefined);
  return {
    ...state,
    async run(progress, work) {
      if (current.current) return;
      const call = {};
      const isWanted = (): boolean => current.current === call;
      current.current = call;
      setState({ progress });
      let outcome = {};
      try {
        await work((next) => isWanted() && setState({ progress: next }), isWanted);
      } catch (error) {
        outcome = { error };
      }
      if (!isWanted()) return;
      current.current = undefined;
      setState(outcome);
    },
    abandon() {
      current.current = undefined;
      setState({});
    },
  };
}
