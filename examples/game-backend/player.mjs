// The game's client: `node player.mjs NAME` finds a match, plays it and prints the outcome.
import { connect } from "matchwright/client";

const { MATCHWRIGHT_URL = "http://127.0.0.1:3000", GAME_URL = "http://127.0.0.1:4000" } = process.env;
const name = process.argv[2] ?? "Ada";

async function post(url, body) {
  const response = await fetch(url, { method: "POST", body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

const client = await connect({
  url: MATCHWRIGHT_URL,
  getToken: async () => (await post(`${GAME_URL}/sign-in`, { name })).token,
});

// There may be several ready checks: if the opponent declines, this player goes back into the queue.
client.on("state", ({ status, match }) => {
  if (status === "ready_check" && !match.answer) client.accept().catch((error) => console.error(error.message));
});
await client.search({ queue: "dice" });

const { match } = await client.waitFor((state) => state.status === "in_match");
const { connection, joinToken } = match.session;
const { thrown } = await post(connection.url, { joinToken });

const { lastResult, ratings } = await client.waitFor((state) => state.lastResult?.matchId === match.id);
const place = lastResult.ranks[lastResult.team];
console.log(`${name} threw ${thrown}, took place ${place}, and is now rated ${Math.round(ratings.dice)}.`);
client.close();
