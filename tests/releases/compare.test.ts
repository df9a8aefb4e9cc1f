import { expect, test } from "vitest";
import { lossesIn, type Offer } from "./offer";
import { readStored } from "./stored";

const released = readStored<Offer>("0.1.0", "offer");

const json = ({ content }) => content["application/json"].schema;
const newTicket = (document) => json(document.paths["/tickets"].post.requestBody);
const ticket = (document) => document.components.schemas.Ticket;
const rules = (document) => document.components.schemas.QueueConfig.properties.rules.items.oneOf;
const without = (list: unknown[], test: (item: any) => boolean) => list.splice(list.findIndex(test), 1);
const instance = (exports) => exports.MatchwrightClient.output.call.output;

function lossesAfter(part: keyof Offer, change: (part: any) => unknown): string[] {
  const changed = { ...released, [part]: structuredClone(released[part]) };
  change(changed[part]);
  return lossesIn(part, released, changed);
}

// prettier-ignore
test.each<[keyof Offer, string, (part: any) => unknown]>([
  ["openapi", "DELETE /tickets/{id} is gone", (document) => delete document.paths["/tickets/{id}"].delete],
  ["openapi", "tickets-create of POST /tickets is gone", (document) => (document.paths["/tickets"].post.operationId = "x")],
  ["openapi", "body.json.filters is gone", (document) => delete newTicket(document).properties.filters],
  ["openapi", "body.json.filters has become required", (document) => newTicket(document).required.push("filters")],
  ["openapi", "query.cursor is gone", (document) => without(document.paths["/audit"].get.parameters, ({ name }) => name === "cursor")],
  ["openapi", "query.action has become required", (document) => (document.paths["/audit"].get.parameters[0].required = true)],
  ["openapi", "200.json.matchId is gone", (document) => delete ticket(document).properties.matchId],
  ["openapi", "200.json.id may now be missing", (document) => without(ticket(document).required, (name) => name === "id")],
  ["openapi", "200.json.id can no longer be string", (document) => (ticket(document).properties.id.type = "number")],
  ["openapi", 'status can no longer be "waiting"', (document) => ticket(document).properties.status.enum.shift()],
  ["openapi", 'can no longer be object with type "spread"', (document) => without(rules(document), ({ properties }) => properties.type.const === "spread")],
  ["procedures", "query staff.me is gone", (procedures) => delete procedures["query staff.me"]],
  ["socketCommands", "party:kick is gone", (commands) => delete commands["party:kick"]],
  ["socketCommands", "input.latencies is gone", (commands) => delete commands["queue:join"].input.properties.latencies],
  ["socketCommands", "input.mode has become required", (commands) => commands["queue:join"].input.required.push("mode")],
  ["socketCommands", "output.ticketId is gone", (commands) => commands["queue:join"].output.anyOf.forEach((one) => delete one.properties.ticketId)],
  ["socketEvents", "history:gap is gone", (events) => delete events["history:gap"]],
  ["socketEvents", "state output.ratings is gone", (events) => delete events.state.output.properties.ratings],
  ["socketEvents", 'action can no longer be "timeout"', (events) => without(events.presence.output.properties.action.anyOf, (one) => one.const === "timeout")],
  ["client", "connect is gone", (exports) => delete exports.connect],
  ["client", "type Notice is gone", (exports) => delete exports["type Notice"]],
  ["client", "leaveMatch is gone", (exports) => delete instance(exports).properties.leaveMatch],
  ["client", "accept(…).0 has become required", (exports) => instance(exports).properties.accept.call.input.required.push("0")],
  ["commandLine", "matchwright bots is gone", (commands) => delete commands["matchwright bots"]],
  ["commandLine", "--demo is gone", (commands) => delete commands["matchwright start"].input.properties["--demo"]],
  ["commandLine", "--seed no longer defaults to 1", (commands) => (commands["matchwright bots"].input.properties["--seed"].default = 2)],
  ["environment", "TRUST_PROXY is gone", (variables) => delete variables.TRUST_PROXY],
])("a loss planted in %s is named: %s", (part, loss, plant) => {
  expect(lossesAfter(part, plant)).toContainEqual(expect.stringContaining(loss));
});

test("additions are no loss", () => {
  const add = (document) => {
    document.paths["/new"] = document.paths["/tickets"];
    newTicket(document).properties.extra = { type: "object", properties: { id: {} }, required: ["id"] };
    newTicket(document).required.pop();
    ticket(document).properties.status.enum.push("paused");
    ticket(document).properties.extra = { type: "string" };
    ticket(document).required.push("extra");
    rules(document).unshift({ type: "object", properties: { type: { const: "new" } } });
  };
  expect(lossesAfter("openapi", add)).toEqual([]);
});
