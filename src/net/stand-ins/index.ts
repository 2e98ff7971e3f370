// Mocks and recordings, which answer in place of the network. It is a door of its own, since they load zod.
export { type Mock, type MockReply, type MockRequest, type Mocks, mockTransport } from "./mocks.js";
export {
  type Recording,
  readRecording,
  record,
  recordedRequest,
  recordedResult,
  replayTransport,
} from "./recording.js";
