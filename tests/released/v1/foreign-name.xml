<?xml version="1.0" encoding="UTF-8"?>
<ENOTICE>
  <?enotice {"version": 1, "char_set": "windows-874"}?>
  <HEAD>
    <t_adm>AUT</t_adm>
  </HEAD>
  <NOTICE>
    <t_notice_type>T11</t_notice_type>
    <t_site_name>¡Ò</t_site_name>
  </NOTICE>
  <TAIL>
    <t_num_notices>1</t_num_notices>
  </TAIL>
</ENOTICE>
