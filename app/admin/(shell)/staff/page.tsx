export { StaffPage as default } from "@/components/admin/accounts/staff-page";
