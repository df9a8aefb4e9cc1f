export { WebhookPage as default } from "@/components/admin/webhooks/webhook-page";
