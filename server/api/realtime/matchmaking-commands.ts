import { type CommandName, commandSchemas as schemas } from "@/client/protocol";
import { Refusal } from "@/server/core/refusal";
import type { Services } from "../services";
import { type Command, command } from "./commands";

export function matchmakingCommands(services: Services): Record<CommandName, Command> {
  const { tickets, matches, parties, tokens, players } = services;
  return {
    "queue:join": command(schemas["queue:join"], async ({ playerId }, input) => ({
      ticketId: (await tickets.join(playerId, input)).id,
    })),
    "queue:leave": command(schemas["queue:leave"], ({ playerId }) => tickets.leave(playerId)),
    "match:accept": command(schemas["match:accept"], ({ playerId }, { matchId }) =>
      matches.answer(matchId, playerId, true),
    ),
    "match:decline": command(schemas["match:decline"], ({ playerId }, { matchId }) =>
      matches.answer(matchId, playerId, false),
    ),
    "match:leave": command(schemas["match:leave"], ({ playerId }, { matchId }) => matches.leave(matchId, playerId)),
    "match:report": command(schemas["match:report"], ({ playerId }, { matchId, ranks }) =>
      matches.reportAsPlayer(matchId, playerId, ranks),
    ),
    "party:create": command(schemas["party:create"], ({ playerId }, { maxSize }) => parties.create(playerId, maxSize)),
    "party:join": command(schemas["party:join"], ({ playerId }, { code }) => parties.join(playerId, code)),
    "party:leave": command(schemas["party:leave"], ({ playerId }) => parties.leave(playerId)),
    "party:kick": command(schemas["party:kick"], ({ playerId }, input) =>
      parties.kick(playerId, input.playerId, input),
    ),
    "party:prepare": command(schemas["party:prepare"], ({ playerId }, choices) => parties.prepare(playerId, choices)),
    "token:refresh": command(schemas["token:refresh"], async (connection, input) => {
      const token = await tokens.verify(input.token);
      if (token.playerId !== connection.playerId) throw new Refusal("forbidden", "The token is another player's.");
      await players.checkToken(token);
      connection.token = token;
      return { expiresAt: token.expiresAt.toISOString() };
    }),
  };
}
