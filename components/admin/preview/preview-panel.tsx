"use client";

import type { ReactNode } from "react";
import type { QueueConfigInput } from "@/server/core/queue-config";

export interface PreviewPanelProps {
  queueId: string;
  /** The configuration as it stands in the editor. It may be invalid. */
  draft: QueueConfigInput;
  onChangeDraft: (draft: QueueConfigInput) => void;
}

export function PreviewPanel(_props: PreviewPanelProps): ReactNode {
  return null;
}
