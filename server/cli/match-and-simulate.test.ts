import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it, vi } from "vitest";
import { workbookOf } from "@/tests/support/workbook";
import { matchCommand } from "./match";
import { simulateCommand } from "./simulate";

const DUEL = ["--queue", "examples/queues/duel.json"];
const PLAYERS = ["--players", "examples/players.csv"];
const folder = mkdtempSync(join(tmpdir(), "matchwright-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

function playerFile(content) {
  const path = join(folder, "players.csv");
  writeFileSync(path, content);
  return ["--players", path];
}

async function run(command, ...args) {
  const output = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      output[name] += text;
      done?.();
      return true;
    }),
  );
  try {
    await command().exitOverride().parseAsync(args, { from: "user" });
    return output;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
const pairsOf = ({ matches }) => matches.map(({ teams, region }) => `${teams.flat().sort()} ${region}`).sort();

describe("match", () => {
  it("takes every wait as 0, and gives each leftover a rule and a message", async () => {
    const { stdout, stderr } = await run(matchCommand, ...DUEL, ...PLAYERS, "--json");
    const result = JSON.parse(stdout);
    expect(pairsOf(result)).toEqual(["ana,bo eu", "cy,dee na"]);
    expect(result.unmatched.map(({ id }) => id)).toEqual(["eli", "fay", "gus", "hal", "ida"]);
    expect(result.unmatched[2]).toEqual({ id: "gus", rule: "ping", message: expect.stringMatching(/\w+ \w+/) });
    expect(result.passMs).toBeGreaterThan(0);
    expect(stderr).toBe("");
  });

  it("reads the sheet and the columns that its flags name", async () => {
    const header = ["id", "elo", "ping"];
    const rows = [header, ["a", 1500, 20], ["b", 1510, 20], ["c", 2900, 20]];
    const players = playerFile(workbookOf({ Old: [header], New: rows }));
    const flags = ["--sheet", "New", "--column", "elo=rating", "--column", "ping=latency.eu", "--json"];
    const { stdout, stderr } = await run(matchCommand, ...DUEL, ...players, ...flags);
    expect(pairsOf(JSON.parse(stdout))).toEqual(["a,b eu"]);
    expect(stderr).toContain('Read the sheet "New", and left out "Old". For another, set --sheet.');
  });

  it("prints tables without --json", async () => {
    const { stdout } = await run(matchCommand, ...DUEL, ...PLAYERS);
    expect(stdout).toContain("ana (1510)");
    expect(stdout).toContain("Placed 4 of 9 players in 2 matches. Mean rating gap: 32.5.");
  });

  it("lists each member of a party that fits no team, and keeps warnings out of the JSON", async () => {
    const players = playerFile("id,rating,party,latency.eu,colour\na,1500,x,20,red\nb,1500,x,20,blue");
    const { stdout, stderr } = await run(matchCommand, ...DUEL, ...players, "--json");
    expect(JSON.parse(stdout)).toMatchObject({ matches: [], unmatched: [{ id: "a" }, { id: "b" }] });
    expect(stderr).toContain('Ignored the unknown column "colour"');
  });

  it("names the file, the row and the flag that settles an ambiguous value", async () => {
    const players = playerFile("id;rating;latency.eu\na;1.510;20\nb;1.520;20");
    await expect(run(matchCommand, ...DUEL, ...players)).rejects.toThrow(/players.csv: Row 2.*--decimal-mark/);
    const { stdout } = await run(matchCommand, ...DUEL, ...players, "--decimal-mark", "comma");
    expect(stdout).toContain("Mean rating gap: 10.0");
  });
});

describe("simulate", () => {
  it("gives each match its time on the file's clock, and shows progress apart from the JSON", async () => {
    const { stdout, stderr } = await run(simulateCommand, ...DUEL, ...PLAYERS, "--json");
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ players: 9, matched: 8, waitSeconds: { max: 25 }, ratingGap: { p95: 125 } });
    expect(result.matches.map(({ at }) => at)).toEqual([2, 7, 23, 40]);
    expect(stderr).toContain("100% of 9 arrivals");
  });

  it("compares two configurations on one generated population", async () => {
    const args = [...DUEL, "--generate", "300", "--per-second", "1", "--compare", "examples/queues/quick-duel.json"];
    const { compare: quick, ...ranked } = JSON.parse((await run(simulateCommand, ...args, "--json")).stdout);
    expect(quick.byRatingBand.map((band) => band.players)).toEqual(ranked.byRatingBand.map((band) => band.players));
    expect(quick.waitSeconds.mean).toBeLessThan(ranked.waitSeconds.mean);
    expect(quick.ratingGap.mean).toBeGreaterThan(ranked.ratingGap.mean);
    expect((await run(simulateCommand, ...args)).stdout).toMatch(/All +300 +[\d.]+% → [\d.]+%/);
  });

  it.each([
    [[], "--players FILE, or make some up with --generate COUNT"],
    [["--generate", "1.5"], "whole number from 1"],
    [["--generate", "10", ...PLAYERS], "cannot be used with"],
  ])("refuses %j", async (args, message) => {
    await expect(run(simulateCommand, ...DUEL, ...args)).rejects.toThrow(message);
  });
});
