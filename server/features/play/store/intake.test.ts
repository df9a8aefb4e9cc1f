import { expect, it } from "vitest";
import { Intake } from "./intake";
import { Workset } from "./workset";

const turn = () => new Promise(setImmediate).then(() => new Promise(setImmediate));
const commandsOf = (players) => players.map((id) => ({ needs: { players: [id] } }));
const crowd = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

function intakeWithBatches() {
  const batches = [];
  const intake = new Intake(
    (commands, holds) =>
      new Promise((finish) => {
        const players = commands.flatMap(({ needs }) => needs.players);
        batches.push({ players, finish, lock: () => holds(new Workset(new Date(), null, new Set(players))) });
      }),
  );
  const add = (players) => (commandsOf(players).forEach((command) => intake.add(command)), turn());
  return { intake, batches, add };
}

it("lets a few commands wait for the batch under way, and then takes them together", async () => {
  const { intake, batches, add } = intakeWithBatches();
  await add(["a"]);
  batches[0].lock();
  await add(["b", "c"]);
  expect(batches).toHaveLength(1);

  const drained = intake.drain().then(() => batches.length);
  batches[0].finish();
  await turn();
  expect(batches[1].players).toEqual(["b", "c"]);
  batches[1].finish();
  expect(await drained).toBe(2);
});

it("overlaps two batches under load, and never lets a player's command overtake their earlier one", async () => {
  const { batches, add } = intakeWithBatches();
  await add(["a"]);
  await add(["a", ...crowd("b", 200)]);
  expect(batches).toHaveLength(1);

  batches[0].lock();
  await turn();
  expect(batches[1].players).toEqual(crowd("b", 200));
  batches[1].lock();
  await add(["b0", ...crowd("c", 200)]);
  expect(batches).toHaveLength(2);

  batches[0].finish();
  await turn();
  expect(batches[2].players).toEqual(["a", ...crowd("c", 200)]);
});

it("holds back a player's later command when their earlier one waits for somebody else", async () => {
  const { intake, batches, add } = intakeWithBatches();
  await add(["leader"]);
  batches[0].lock();
  intake.add({ needs: { players: ["leader", "friend"] } });
  await add(["friend", ...crowd("b", 200)]);
  expect(batches[1].players).toEqual(crowd("b", 200));
});
