// Renders the frame of the worker's web page, and switches between its tabs by the URL's hash.

import type { ComponentType, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Result, Wallet } from "../src/client/index.js";
import { Accounts } from "./pages/Accounts.js";
import { Get } from "./pages/Get.js";
import { Verify } from "./pages/Verify.js";
import { TaskStatus } from "./parts/TaskStatus.js";
import type { Session } from "./parts/WalletPicker.js";
import { useTask } from "./use-task.js";
import { client } from "./worker.js";

/** The editor is large, so it is fetched only when its page is opened. */
function LazyPlayground(): JSX.Element {
  const [loaded, setLoaded] = useState<{ Playground: ComponentType }>();
  const task = useTask();
  useEffect(
    () => void task.run("Loading the editor…", async () => setLoaded(await import("./playground/Playground.js"))),
    [],
  );
  return loaded ? <loaded.Playground /> : <TaskStatus task={task} />;
}

const pages = [
  {
    hash: "#get",
    title: "Get a credential",
    Page: Get,
    about: "A contract looks at your accounts, and this worker signs what it finds.",
  },
  {
    hash: "#accounts",
    title: "Your accounts",
    Page: Accounts,
    about: "Link the accounts that are yours, and credentials will count them all.",
  },
  {
    hash: "#verify",
    title: "Verify",
    Page: Verify,
    about: "Checked here in your browser. The credential is not uploaded.",
  },
  {
    hash: "#playground",
    title: "Playground",
    Page: LazyPlayground,
    about: "Write an assertion, and run it against mock replies.",
    devOnly: true,
  },
];

export function App(): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const [info, setInfo] = useState<Result<"info">>();
  const [wallet, setWallet] = useState<Wallet>();
  const heading = useRef<HTMLHeadingElement>(null);
  const task = useTask();
  const offered = pages.filter(({ devOnly }) => !devOnly || info?.dev);
  const page = offered.find((each) => each.hash === hash) ?? (pages[0] as (typeof pages)[0]);

  useEffect(() => {
    void task.run("Asking the worker…", async () => setInfo(await client.info()));
    addEventListener("hashchange", () => {
      setHash(location.hash);
      heading.current?.focus();
    });
  }, []);
  useEffect(() => {
    document.title = `${page.title} · Assay`;
  }, [page]);

  const session: Session | undefined = info && { info, wallet, setWallet };
  // A page stays mounted once opened: it may hold the only copy of a credential, or a challenge that has been posted.
  const opened = useRef(new Set<typeof page>()).current;
  if (session) opened.add(page);
  return (
    <>
      <header>
        <strong>Assay</strong>
        <nav aria-label="Pages">
          {offered.map((each) => (
            <a key={each.hash} href={each.hash} aria-current={each === page ? "page" : undefined}>
              {each.title}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <div>
          <h1 ref={heading} tabIndex={-1}>
            {page.title}
          </h1>
          <p class="quiet">{page.about}</p>
        </div>
        {session ? (
          [...opened].map((each) => (
            <div key={each.hash} class="tab" hidden={each !== page}>
              <each.Page {...session} />
            </div>
          ))
        ) : (
          <TaskStatus task={task} />
        )}
      </main>
    </>
  );
}
