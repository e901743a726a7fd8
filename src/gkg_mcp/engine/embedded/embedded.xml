<clickhouse>
    <!-- A snapshot's tables lie on disks of their own, wherever the data folder is. -->
    <custom_local_disks_base_directory>/</custom_local_disks_base_directory>
</clickhouse>
