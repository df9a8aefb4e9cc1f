// What channels are measured against: one Socket.IO room, which checks and stores nothing, and sends the same fields.
import { createServer } from "node:http";
import { Server } from "socket.io";

const http = createServer();
const io = new Server(http, { serveClient: false });
let sent = 0n;

io.on("connection", (socket) => {
  socket.on("channel:subscribe", ({ channels }, acknowledge) => {
    socket.join(channels);
    acknowledge({ ok: true });
  });
  socket.on("channel:publish", ({ channel, message, type }, acknowledge) => {
    const timetoken = String(10n ** 16n + ++sent);
    const from = { publisher: "player-0", publisherName: "player-0", fromServer: false };
    io.to(channel).emit("message", { channel, timetoken, ...from, message, meta: null, type, subscription: channel });
    acknowledge({ ok: true, timetoken });
  });
});
http.listen({ host: "127.0.0.1", port: 0, backlog: 4096 }, () =>
  console.log(`Lobby: http://127.0.0.1:${http.address().port}`),
);
