import { useRef, useState } from "preact/hooks";

export interface Task {
  /** What is under way, in words. */
  progress?: string;
  error?: unknown;
  /** Does nothing while an earlier call is under way. `say` changes the progress. */
  run(progress: string, work: (say: (progress: string) => void) => Promise<unknown>): Promise<void>;
}

export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, "run">>({});
  const isBusy = useRef(false);
  return {
    ...state,
    async run(progress, work) {
      if (isBusy.current) return;
      isBusy.current = true;
      setState({ progress });
      try {
        await work((next) => setState({ progress: next }));
        setState({});
      } catch (error) {
        setState({ error });
      } finally {
        isBusy.current = false;
      }
    },
  };
}
