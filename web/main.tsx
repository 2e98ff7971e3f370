// Starts the worker's web page by rendering `App` into index.html.

import { render } from "preact";
import { App } from "./App.js";

render(<App />, document.getElementById("app") as HTMLElement);
