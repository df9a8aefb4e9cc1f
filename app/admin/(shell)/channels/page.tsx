export { ChannelsPage as default } from "@/components/admin/channels/channels-page";
