// The floor that the product is measured against: Socket.IO, acknowledging every command and doing nothing else.
import { createServer } from "node:http";
import { Server } from "socket.io";

const http = createServer();
new Server(http, { serveClient: false }).on("connection", (socket) => {
  socket.on("queue:join", (_input, acknowledge) => acknowledge({ ok: true }));
});
http.listen({ host: "127.0.0.1", port: 0, backlog: 4096 }, () =>
  console.log(`Lobby: http://127.0.0.1:${http.address().port}`),
);
