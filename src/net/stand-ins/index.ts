// Exports mocks and recordings, which answer HTTP calls in place of the network.
// These are kept out of net/index.ts because they load zod.

export { type Mock, type MockReply, type MockRequest, type Mocks, mockTransport } from "./mocks.js";
export {
  type Recording,
  readRecording,
  record,
  recordedRequest,
  recordedResult,
  replayTransport,
} from "./recording.js";
