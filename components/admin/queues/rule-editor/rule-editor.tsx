"use client";

import { Braces, Download, ListChecks, Upload } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { download } from "@/components/ui/download";
import { JsonField } from "@/components/ui/json-field";
import { Notice } from "@/components/ui/notice";
import { toast, toastError } from "@/components/ui/toast";
import type { QueueConfigInput } from "@/server/core/queue-config";
import { PreviewPanel } from "../../insights/previews/preview-panel";
import { useCan } from "../../shell/signed-in";
import { PatienceSection } from "../patience/patience-section";
import { AttributesSection } from "./attributes-section";
import { readConfigFile } from "./config-file";
import { type Fields, fitsForm, isFields, type Path, withValue } from "./draft";
import { ConfigFormContext, type Fault, sentenceOf } from "./form-context";
import { QueueSettings } from "./queue-settings";
import { RulesSection } from "./rules-section";
import { SaveBar } from "./save-bar";
import { TeamsSection } from "./teams-section";
import { type Draft, type Saved, useFaults } from "./use-draft";

const UNREADABLE: Fault = { path: "", message: "The text is not a JSON object yet" };

export function RuleEditor({
  queueId,
  latest,
  editing,
}: {
  queueId: string;
  latest: Saved;
  editing: Draft;
}): ReactNode {
  const readOnly = !useCan("operate");
  const { draft, base, replace } = editing;
  const checked = useFaults(draft);
  const [wantsJson, setWantsJson] = useState(false);
  const [readable, setReadable] = useState(true);
  const fits = fitsForm(draft);
  const asJson = wantsJson || !fits;
  const faults = asJson && !readable ? [UNREADABLE] : checked;
  const set = (path: Path, value: unknown): void => replace(withValue(draft, path, value) as Fields);

  // The JSON view is started afresh when its text is thrown away.
  const [restarts, setRestarts] = useState(0);
  const restart = (): void => {
    setReadable(true);
    setRestarts(restarts + 1);
  };

  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <p className="mr-auto text-muted">
          {readOnly
            ? `Version ${base.version}. Your role can read it, but not change it.`
            : `Editing from version ${base.version}. Empty fields show their default.`}
        </p>
        <Button
          icon={asJson ? ListChecks : Braces}
          disabled={!fits}
          onClick={() => {
            setWantsJson(!asJson);
            restart();
          }}
        >
          {asJson ? "Show the form" : "Show JSON"}
        </Button>
        {!readOnly && (
          <ImportButton
            onRead={(config) => {
              replace(config);
              restart();
            }}
          />
        )}
        <Button icon={Download} onClick={() => download(`${queueId}.json`, `${JSON.stringify(draft, null, 2)}\n`)}>
          Export
        </Button>
      </div>
      {asJson ? (
        <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[minmax(0,1fr)_22rem]">
          <Card>
            <JsonField
              key={restarts}
              label="Configuration as JSON"
              rows={28}
              value={draft}
              readOnly={readOnly}
              onValidChange={setReadable}
              onChange={(value) => {
                setWantsJson(true);
                if (isFields(value)) replace(value);
              }}
            />
          </Card>
          <FaultList faults={faults} />
        </div>
      ) : (
        <ConfigFormContext value={{ draft, base: base.config, faults, readOnly, set }}>
          <PatienceSection queueId={queueId} />
          <RulesSection />
          <TeamsSection />
          <AttributesSection />
          <QueueSettings />
        </ConfigFormContext>
      )}
      {fits && <PreviewPanel queueId={queueId} draft={draft as QueueConfigInput} onChangeDraft={replace} />}
      {editing.changes > 0 && !readOnly && (
        <SaveBar
          queueId={queueId}
          latest={latest}
          faults={faults}
          editing={{
            ...editing,
            discard: () => {
              editing.discard();
              restart();
            },
          }}
        />
      )}
    </>
  );
}

function FaultList({ faults }: { faults: Fault[] }): ReactNode {
  if (faults.length === 0) return <Notice tone="success">The configuration is valid.</Notice>;
  return (
    <Notice tone="danger" title="This cannot be saved yet">
      <ul className="mt-1 space-y-2 text-[13px]">
        {faults.map(({ path, message }, index) => (
          <li key={index}>
            <code className="block text-xs">{path}</code>
            {sentenceOf(message)}
          </li>
        ))}
      </ul>
    </Notice>
  );
}

function ImportButton({ onRead }: { onRead: (config: Fields) => void }): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const read = async (input: HTMLInputElement): Promise<void> => {
    const [file] = input.files ?? [];
    // Lets the same file be chosen again once it has been mended.
    input.value = "";
    if (!file) return;
    onRead(await readConfigFile(file));
    toast(`Loaded ${file.name} into the editor. Nothing is saved yet.`);
  };
  return (
    <>
      <Button icon={Upload} onClick={() => picker.current?.click()}>
        Import
      </Button>
      <input
        ref={picker}
        type="file"
        accept=".json,application/json"
        aria-label="Configuration file"
        hidden
        onChange={({ target }) => read(target).catch(toastError)}
      />
    </>
  );
}
