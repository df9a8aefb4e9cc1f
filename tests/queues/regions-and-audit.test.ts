import { describe, expect, it } from "vitest";
import { LIMITS } from "@/client/limits";
import { DUEL, newId, serverForTests } from "../support/server";
import { staffMember } from "../support/staff";

const server = serverForTests();

const auditOf = async (query: string) => (await server.api("GET", `/audit?${query}`)).body;
const actionsIn = ({ items }: { items: { action: string }[] }) => items.map(({ action }) => action);

describe("regions", () => {
  it("are created, changed field by field and deleted, and each real change is audited", async () => {
    const probeUrl = `${server.url}/healthz`;
    expect((await server.api("PUT", "/regions/eu", { probeUrl })).body).toEqual({ id: "eu", name: "eu", probeUrl });
    await server.api("PUT", "/regions/eu", { name: "Europe" });
    await server.api("PUT", "/regions/eu", { name: "Europe" });
    expect((await server.api("GET", "/regions")).body.items).toEqual([{ id: "eu", name: "Europe", probeUrl }]);

    expect((await server.api("DELETE", "/regions/eu?note=closed")).status).toBe(200);
    expect((await server.api("DELETE", "/regions/eu")).status).toBe(404);
    const log = await auditOf("targetId=eu");
    expect(actionsIn(log)).toEqual(["region.delete", "region.update", "region.create"]);
    expect(log.items[0]).toMatchObject({ note: "closed", after: null, actor: { kind: "key" } });
    expect(log.items[1]).toMatchObject({ before: { name: "eu" }, after: { name: "Europe" } });
  });

  it("refuse a probe that is not a plain web address, and anybody but an admin", async () => {
    for (const probeUrl of ["ftp://localhost/", "soon", "http://me:secret@localhost/"]) {
      const { body } = await server.api("PUT", "/regions/us", { probeUrl });
      expect(body.error).toMatchObject({ code: "invalid", fields: [{ path: "probeUrl" }] });
    }
    const operator = await staffMember(server, "operator");
    expect((await operator.call("regions.save", { id: "us" })).status).toBe(403);
    expect((await operator.call("regions.list")).data.items).toEqual([]);
  });

  it("stop at the limit, also when created at once", async () => {
    for (let index = 0; index < LIMITS.regions - 1; index++) await server.api("PUT", `/regions/r${index}`, {});
    const answers = await Promise.all(["x", "y", "z"].map((id) => server.api("PUT", `/regions/${id}`, {})));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 413, 413]);
    expect((await server.api("PUT", "/regions/r0", { name: "Still editable" })).status).toBe(200);
  });
});

describe("the audit log", () => {
  it("filters by actor, action and time, and pages without gaps", async () => {
    const operator = await staffMember(server, "operator");
    const id = newId("queue");
    await operator.call("queues.save", { id, config: DUEL });
    await server.advance(60);
    const later = server.clock.now().toISOString();
    await operator.call("queues.save", { id, config: { ...DUEL, paused: true } });
    await server.api("PUT", `/queues/${id}/status`, { status: "draining" });

    expect(actionsIn(await auditOf(`targetId=${id}&actorId=${operator.id}`))).toEqual(["queue.save", "queue.create"]);
    expect(actionsIn(await auditOf(`targetId=${id}&action=queue.status`))).toEqual(["queue.status"]);
    expect(actionsIn(await auditOf(`targetId=${id}&to=${later}`))).toEqual(["queue.create"]);
    expect(actionsIn(await auditOf(`targetId=${id}&from=${later}`))).toEqual(["queue.status", "queue.save"]);

    const first = await auditOf(`targetId=${id}&limit=2`);
    const second = await auditOf(`targetId=${id}&limit=2&cursor=${first.nextCursor}`);
    expect([...actionsIn(first), ...actionsIn(second)]).toEqual(["queue.status", "queue.save", "queue.create"]);
    expect(second.nextCursor).toBeNull();
    expect((await server.api("GET", "/audit?from=yesterday")).body.error.message).toContain("from");

    const { data } = await operator.call("audit.choices");
    expect(data.actions).toEqual(expect.arrayContaining(["queue.create", "queue.save", "queue.status"]));
    expect(data.actors).toContainEqual({ kind: "staff", id: operator.id, name: operator.name });
  });

  it("shows changes to staff and keys to admins only", async () => {
    const [admin, viewer] = [await staffMember(server, "admin"), await staffMember(server, "viewer")];
    await server.api("POST", "/keys", { name: "backend", scopes: ["game"] });

    expect(actionsIn((await admin.call("audit.list", {})).data)).toEqual(
      expect.arrayContaining(["key.create", "staff.join"]),
    );
    const seen = (await viewer.call("audit.list", { limit: 200 })).data;
    expect(actionsIn(seen)).toContain("queue.create");
    expect(JSON.stringify(seen)).not.toContain(admin.email);
    expect((await viewer.call("audit.list", { action: "key.create" })).data.items).toEqual([]);
    expect((await viewer.call("audit.choices")).data.actions).not.toContain("key.create");
  });
});
