import { Command } from "commander";
import { SYSTEM } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import { Staff, type StaffMember } from "@/server/features/accounts/staff";
import { systemClock } from "@/server/platform/clock";
import { openDatabase } from "@/server/platform/database";
import { createLog } from "@/server/platform/log";
import { newSecret } from "@/server/platform/secrets";
import { loadSettings } from "@/server/platform/settings";
import { withStorage } from "@/server/platform/storage";
import { print } from "./output";

const PASSWORD_LENGTH = 20;

export function resetPasswordCommand(): Command {
  return new Command("reset-password")
    .summary("give a member of staff a new password")
    .description(
      "Give a member of staff a new, random password, print it, and sign them out everywhere. " +
        "The server may be running. Reads DATA_DIR or DATABASE_URL.",
    )
    .argument("[email]", "whose password; can be left out when there is one admin")
    .action(async (email: string | undefined) => {
      const settings = loadSettings(process.env);
      const log = createLog(settings, process.stderr);
      const password = newSecret().slice(0, PASSWORD_LENGTH);
      const member = await withStorage({ settings, log, create: false }, async ({ url }) => {
        const database = openDatabase(url, log);
        try {
          const staff = new Staff({ database, clock: systemClock });
          const actor = { ...SYSTEM, name: "Command line" };
          return await staff.setPassword(actor, choose(await staff.list(), email).id, password);
        } finally {
          await database.close();
        }
      });
      await print(`Email:    ${member.email}\nPassword: ${password}\nSign in, then change it at /admin/account.`);
    });
}

function choose(members: StaffMember[], email: string | undefined): StaffMember {
  const admins = members.filter(({ role }) => role === "admin");
  const [only, another] = email === undefined ? admins : members.filter((one) => one.email === email.toLowerCase());
  if (only && !another) return only;
  if (admins.length === 0) {
    throw new Refusal("not_found", "There is no admin yet. Start the server: it prints a link that creates one.");
  }
  const fault = email === undefined ? "Say whose password to reset" : `No member of staff has the email ${email}`;
  throw new Refusal("invalid", `${fault}. The admins are: ${admins.map((admin) => admin.email).join(", ")}.`);
}
