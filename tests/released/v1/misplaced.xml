<?xml version="1.0" encoding="UTF-8"?>
<ENOTICE>
  <?enotice {"version": 1, "char_set": null}?>
  <TAIL>
    <t_num_notices>0</t_num_notices>
  </TAIL>
  <HEAD>
    <?enotice {"char_sets": [[0, "ISO-8859-1"]]}?>
    <t_adm>AUT</t_adm>
  </HEAD>
  <NOTICE>
    <t_notice_type>T11</t_notice_type>
    <t_site_name>MÜHLE</t_site_name>
  </NOTICE>
</ENOTICE>
