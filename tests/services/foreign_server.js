// A gRPC server with nothing but Node's own HTTP/2. It prints its port, and then each call.
const http2 = require("node:http2");

function fields(message) {
  const found = {};
  let at = 0;
  const varint = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (message[at] & 127) * scale;
      if (message[at++] < 128) return value;
    }
  };
  while (at < message.length) {
    const tag = varint();
    const value = varint();
    found[tag >> 3] = (tag & 7) === 2 ? message.toString("utf8", at, (at += value)) : value;
  }
  return found;
}

const HANDLERS = {
  "ForeignObserver/OnUserSwitching": async (request) => {
    console.log(`switching ${request[1] ?? 0}`);
    if (request[1] === 11) await new Promise(() => {});
    return [];
  },
  "ForeignReceiver/OnReceive": async (request) => {
    console.log(`${request[1]} ${request[3]}`);
    return [0x08, 42, 0x18, 1]; // code: 42, abort: true
  },
};

const server = http2.createServer();
server.on("stream", async (stream, headers) => {
  stream.on("error", (error) => console.error(error.message));
  const chunks = [];
  await new Promise((done) => stream.on("data", (chunk) => chunks.push(chunk)).on("end", done));
  const handler = HANDLERS[headers[":path"].replace("/systemserver.v1.", "")];
  const response = { ":status": 200, "content-type": "application/grpc" };
  if (!handler) return stream.respond({ ...response, "grpc-status": 12 }, { endStream: true });
  const answer = await handler(fields(Buffer.concat(chunks).subarray(5)));
  stream.respond(response, { waitForTrailers: true });
  stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": 0 }));
  stream.end(Buffer.from([0, 0, 0, 0, answer.length, ...answer]));
});
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
