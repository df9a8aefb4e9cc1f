import { z } from "zod";
import { attributeValueSchema } from "@/client/values";
import { readLobby } from "@/server/features/queues/lobby-view";
import { allowAnybody, rest } from "../../trpc";

const queueResource = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().nullable(),
  teams: z.array(z.object({ name: z.string(), size: z.int(), minSize: z.int() })),
  attributes: z.array(
    z.object({
      name: z.string(),
      type: z.enum(["number", "choice", "text", "list"]),
      values: z.array(z.string()).optional(),
      default: attributeValueSchema.optional(),
    }),
  ),
  waiting: z.int(),
  paused: z.boolean(),
  rated: z.boolean(),
  privateMatches: z.enum(["rated", "unrated", "refused"]),
  guests: z.boolean(),
  needsPings: z.boolean(),
});

const lobbyResource = z.object({
  queues: z.array(queueResource),
  regions: z.array(z.object({ id: z.string(), name: z.string(), probeUrl: z.string().nullable() })),
  guestPlay: z.boolean(),
  demo: z.boolean(),
});

export const lobbyView = allowAnybody()
  .meta(rest("GET /lobby", "Get the open queues and the regions, as players see them"))
  .input(z.void())
  .output(lobbyResource)
  .query(async ({ ctx: { services } }) => ({
    ...(await readLobby(services)),
    guestPlay: services.accounts.serverSettings.current().guestPlay,
    demo: services.bots.demo,
  }));
