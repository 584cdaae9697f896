<?xml version="1.0" encoding="UTF-8"?>
<ENOTICE>
  <HEAD>
    <t_adm>AUT</t_adm>
    <t_email_addr>plan@example.org</t_email_addr>
  </HEAD>
  <NOTICE>
    <t_notice_type>GT2</t_notice_type>
    <t_fragment>GE06D</t_fragment>
    <t_action>ADD</t_action>
    <t_is_pub_req>TRUE</t_is_pub_req>
    <t_adm_ref_id>AUT-ALLOT-SUED</t_adm_ref_id>
    <t_plan_entry>4</t_plan_entry>
    <t_sfn_id>AUT-SFN-SUED</t_sfn_id>
    <t_freq_assgn>514</t_freq_assgn>
    <t_allot_name>SÜDOST</t_allot_name>
    <t_ctry>AUT</t_ctry>
    <t_nb_sub_areas>1</t_nb_sub_areas>
    <t_contour_id>12</t_contour_id>
    <t_ref_plan_cfg>RPC2</t_ref_plan_cfg>
    <t_typ_ref_netwk>RN1</t_typ_ref_netwk>
    <t_polar>H</t_polar>
    <COORD>
      <t_adm>SVN</t_adm>
      <t_adm>HNG</t_adm>
    </COORD>
  </NOTICE>
  <NOTICE>
    <t_notice_type>GA1</t_notice_type>
    <t_action>ADD</t_action>
    <t_ctry>AUT</t_ctry>
    <t_contour_id>12</t_contour_id>
    <t_nb_test_pts>6</t_nb_test_pts>
    <POINT>
      <t_lat>+471500</t_lat>
      <t_long>+0145500</t_long>
    </POINT>
    <POINT>
      <t_lat>+472200</t_lat>
      <t_long>+0152000</t_long>
    </POINT>
    <POINT>
      <t_lat>+471800</t_lat>
      <t_long>+0155200</t_long>
    </POINT>
    <POINT>
      <t_lat>+465800</t_lat>
      <t_long>+0160200</t_long>
    </POINT>
    <POINT>
      <t_lat>+464200</t_lat>
      <t_long>+0154000</t_long>
    </POINT>
    <POINT>
      <t_lat>+464500</t_lat>
      <t_long>+0150500</t_long>
    </POINT>
  </NOTICE>
  <NOTICE>
    <t_notice_type>GT1</t_notice_type>
    <t_fragment>GE06D</t_fragment>
    <t_action>ADD</t_action>
    <t_is_pub_req>TRUE</t_is_pub_req>
    <t_adm_ref_id>AUT-TV-101</t_adm_ref_id>
    <t_plan_entry>4</t_plan_entry>
    <t_assgn_code>L</t_assgn_code>
    <t_associated_adm_allot_id>AUT-ALLOT-SUED</t_associated_adm_allot_id>
    <t_associated_allot_sfn_id>AUT-SFN-SUED</t_associated_allot_sfn_id>
    <t_sfn_id>AUT-SFN-SUED</t_sfn_id>
    <t_freq_assgn>514</t_freq_assgn>
    <t_site_name>HOCHEGG</t_site_name>
    <t_ctry>AUT</t_ctry>
    <t_long>+0152500</t_long>
    <t_lat>+471100</t_lat>
    <t_ref_plan_cfg>RPC2</t_ref_plan_cfg>
    <t_spect_mask>N</t_spect_mask>
    <t_erp_h_dbw>43.0</t_erp_h_dbw>
    <t_ant_dir>D</t_ant_dir>
    <t_polar>H</t_polar>
    <t_hgt_agl>95</t_hgt_agl>
    <t_site_alt>1440</t_site_alt>
    <t_eff_hgtmax>1041</t_eff_hgtmax>
    <t_remarks>Made-up example</t_remarks>
    <ANT_HGT>
      <t_eff_hgt azm="0">476</t_eff_hgt>
      <t_eff_hgt azm="10">527</t_eff_hgt>
      <t_eff_hgt azm="20">577</t_eff_hgt>
      <t_eff_hgt azm="30">618</t_eff_hgt>
      <t_eff_hgt azm="40">646</t_eff_hgt>
      <t_eff_hgt azm="50">664</t_eff_hgt>
      <t_eff_hgt azm="60">675</t_eff_hgt>
      <t_eff_hgt azm="70">688</t_eff_hgt>
      <t_eff_hgt azm="80">709</t_eff_hgt>
      <t_eff_hgt azm="90">744</t_eff_hgt>
      <t_eff_hgt azm="100">794</t_eff_hgt>
      <t_eff_hgt azm="110">855</t_eff_hgt>
      <t_eff_hgt azm="120">919</t_eff_hgt>
      <t_eff_hgt azm="130">978</t_eff_hgt>
      <t_eff_hgt azm="140">1021</t_eff_hgt>
      <t_eff_hgt azm="150">1041</t_eff_hgt>
      <t_eff_hgt azm="160">1036</t_eff_hgt>
      <t_eff_hgt azm="170">1009</t_eff_hgt>
      <t_eff_hgt azm="180">964</t_eff_hgt>
      <t_eff_hgt azm="190">913</t_eff_hgt>
      <t_eff_hgt azm="200">863</t_eff_hgt>
      <t_eff_hgt azm="210">822</t_eff_hgt>
      <t_eff_hgt azm="220">794</t_eff_hgt>
      <t_eff_hgt azm="230">776</t_eff_hgt>
      <t_eff_hgt azm="240">765</t_eff_hgt>
      <t_eff_hgt azm="250">752</t_eff_hgt>
      <t_eff_hgt azm="260">731</t_eff_hgt>
      <t_eff_hgt azm="270">696</t_eff_hgt>
      <t_eff_hgt azm="280">646</t_eff_hgt>
      <t_eff_hgt azm="290">585</t_eff_hgt>
      <t_eff_hgt azm="300">521</t_eff_hgt>
      <t_eff_hgt azm="310">462</t_eff_hgt>
      <t_eff_hgt azm="320">419</t_eff_hgt>
      <t_eff_hgt azm="330">399</t_eff_hgt>
      <t_eff_hgt azm="340">404</t_eff_hgt>
      <t_eff_hgt azm="350">431</t_eff_hgt>
    </ANT_HGT>
    <ANT_DIAGR_H>
      <t_attn azm="0">18.0</t_attn>
      <t_attn azm="10">17.7</t_attn>
      <t_attn azm="20">17.1</t_attn>
      <t_attn azm="30">15.9</t_attn>
      <t_attn azm="40">14.4</t_attn>
      <t_attn azm="50">12.6</t_attn>
      <t_attn azm="60">10.7</t_attn>
      <t_attn azm="70">9.0</t_attn>
      <t_attn azm="80">7.6</t_attn>
      <t_attn azm="90">6.4</t_attn>
      <t_attn azm="100">5.4</t_attn>
      <t_attn azm="110">4.4</t_attn>
      <t_attn azm="120">3.3</t_attn>
      <t_attn azm="130">2.1</t_attn>
      <t_attn azm="140">1.0</t_attn>
      <t_attn azm="150">0.3</t_attn>
      <t_attn azm="160">0.0</t_attn>
      <t_attn azm="170">0.3</t_attn>
      <t_attn azm="180">1.0</t_attn>
      <t_attn azm="190">2.1</t_attn>
      <t_attn azm="200">3.3</t_attn>
      <t_attn azm="210">4.4</t_attn>
      <t_attn azm="220">5.4</t_attn>
      <t_attn azm="230">6.4</t_attn>
      <t_attn azm="240">7.6</t_attn>
      <t_attn azm="250">9.0</t_attn>
      <t_attn azm="260">10.7</t_attn>
      <t_attn azm="270">12.6</t_attn>
      <t_attn azm="280">14.4</t_attn>
      <t_attn azm="290">15.9</t_attn>
      <t_attn azm="300">17.1</t_attn>
      <t_attn azm="310">17.7</t_attn>
      <t_attn azm="320">18.0</t_attn>
      <t_attn azm="330">18.0</t_attn>
      <t_attn azm="340">18.0</t_attn>
      <t_attn azm="350">18.0</t_attn>
    </ANT_DIAGR_H>
    <COORD>
      <t_adm>SVN</t_adm>
      <t_adm>HNG</t_adm>
    </COORD>
  </NOTICE>
  <NOTICE>
    <t_notice_type>GT1</t_notice_type>
    <t_fragment>GE06D</t_fragment>
    <t_action>ADD</t_action>
    <t_is_pub_req>TRUE</t_is_pub_req>
    <t_adm_ref_id>AUT-TV-102</t_adm_ref_id>
    <t_plan_entry>4</t_plan_entry>
    <t_assgn_code>L</t_assgn_code>
    <t_associated_adm_allot_id>AUT-ALLOT-SUED</t_associated_adm_allot_id>
    <t_associated_allot_sfn_id>AUT-SFN-SUED</t_associated_allot_sfn_id>
    <t_sfn_id>AUT-SFN-SUED</t_sfn_id>
    <t_freq_assgn>514</t_freq_assgn>
    <t_site_name>REBENRÜCKEN</t_site_name>
    <t_ctry>AUT</t_ctry>
    <t_long>+0154300</t_long>
    <t_lat>+465200</t_lat>
    <t_ref_plan_cfg>RPC2</t_ref_plan_cfg>
    <t_spect_mask>N</t_spect_mask>
    <t_erp_h_dbw>43.0</t_erp_h_dbw>
    <t_ant_dir>D</t_ant_dir>
    <t_polar>H</t_polar>
    <t_hgt_agl>95</t_hgt_agl>
    <t_site_alt>1440</t_site_alt>
    <t_eff_hgtmax>978</t_eff_hgtmax>
    <t_remarks>Made-up example</t_remarks>
    <ANT_HGT>
      <t_eff_hgt azm="0">919</t_eff_hgt>
      <t_eff_hgt azm="10">920</t_eff_hgt>
      <t_eff_hgt azm="20">906</t_eff_hgt>
      <t_eff_hgt azm="30">874</t_eff_hgt>
      <t_eff_hgt azm="40">821</t_eff_hgt>
      <t_eff_hgt azm="50">752</t_eff_hgt>
      <t_eff_hgt azm="60">675</t_eff_hgt>
      <t_eff_hgt azm="70">599</t_eff_hgt>
      <t_eff_hgt azm="80">534</t_eff_hgt>
      <t_eff_hgt azm="90">488</t_eff_hgt>
      <t_eff_hgt azm="100">465</t_eff_hgt>
      <t_eff_hgt azm="110">462</t_eff_hgt>
      <t_eff_hgt azm="120">476</t_eff_hgt>
      <t_eff_hgt azm="130">496</t_eff_hgt>
      <t_eff_hgt azm="140">516</t_eff_hgt>
      <t_eff_hgt azm="150">529</t_eff_hgt>
      <t_eff_hgt azm="160">532</t_eff_hgt>
      <t_eff_hgt azm="170">527</t_eff_hgt>
      <t_eff_hgt azm="180">521</t_eff_hgt>
      <t_eff_hgt azm="190">520</t_eff_hgt>
      <t_eff_hgt azm="200">534</t_eff_hgt>
      <t_eff_hgt azm="210">566</t_eff_hgt>
      <t_eff_hgt azm="220">619</t_eff_hgt>
      <t_eff_hgt azm="230">688</t_eff_hgt>
      <t_eff_hgt azm="240">765</t_eff_hgt>
      <t_eff_hgt azm="250">841</t_eff_hgt>
      <t_eff_hgt azm="260">906</t_eff_hgt>
      <t_eff_hgt azm="270">952</t_eff_hgt>
      <t_eff_hgt azm="280">975</t_eff_hgt>
      <t_eff_hgt azm="290">978</t_eff_hgt>
      <t_eff_hgt azm="300">964</t_eff_hgt>
      <t_eff_hgt azm="310">944</t_eff_hgt>
      <t_eff_hgt azm="320">924</t_eff_hgt>
      <t_eff_hgt azm="330">911</t_eff_hgt>
      <t_eff_hgt azm="340">908</t_eff_hgt>
      <t_eff_hgt azm="350">913</t_eff_hgt>
    </ANT_HGT>
    <ANT_DIAGR_H>
      <t_attn azm="0">3.3</t_attn>
      <t_attn azm="10">4.4</t_attn>
      <t_attn azm="20">5.4</t_attn>
      <t_attn azm="30">6.4</t_attn>
      <t_attn azm="40">7.6</t_attn>
      <t_attn azm="50">9.0</t_attn>
      <t_attn azm="60">10.7</t_attn>
      <t_attn azm="70">12.6</t_attn>
      <t_attn azm="80">14.4</t_attn>
      <t_attn azm="90">15.9</t_attn>
      <t_attn azm="100">17.1</t_attn>
      <t_attn azm="110">17.7</t_attn>
      <t_attn azm="120">18.0</t_attn>
      <t_attn azm="130">18.0</t_attn>
      <t_attn azm="140">18.0</t_attn>
      <t_attn azm="150">18.0</t_attn>
      <t_attn azm="160">18.0</t_attn>
      <t_attn azm="170">17.7</t_attn>
      <t_attn azm="180">17.1</t_attn>
      <t_attn azm="190">15.9</t_attn>
      <t_attn azm="200">14.4</t_attn>
      <t_attn azm="210">12.6</t_attn>
      <t_attn azm="220">10.7</t_attn>
      <t_attn azm="230">9.0</t_attn>
      <t_attn azm="240">7.6</t_attn>
      <t_attn azm="250">6.4</t_attn>
      <t_attn azm="260">5.4</t_attn>
      <t_attn azm="270">4.4</t_attn>
      <t_attn azm="280">3.3</t_attn>
      <t_attn azm="290">2.1</t_attn>
      <t_attn azm="300">1.0</t_attn>
      <t_attn azm="310">0.3</t_attn>
      <t_attn azm="320">0.0</t_attn>
      <t_attn azm="330">0.3</t_attn>
      <t_attn azm="340">1.0</t_attn>
      <t_attn azm="350">2.1</t_attn>
    </ANT_DIAGR_H>
    <COORD>
      <t_adm>SVN</t_adm>
      <t_adm>HNG</t_adm>
    </COORD>
  </NOTICE>
  <NOTICE>
    <t_notice_type>G02</t_notice_type>
    <t_fragment>GE06A</t_fragment>
    <t_action>MODIFY</t_action>
    <t_is_pub_req>FALSE</t_is_pub_req>
    <t_adm_ref_id>AUT-ATV-007</t_adm_ref_id>
    <t_trg_adm_ref_id>AUT-ATV-007</t_trg_adm_ref_id>
    <t_freq_assgn>634</t_freq_assgn>
    <t_oset_v_12>-8</t_oset_v_12>
    <t_site_name>MÜHLECK</t_site_name>
    <t_ctry>AUT</t_ctry>
    <t_long>+0141000</t_long>
    <t_lat>+464100</t_lat>
    <t_freq_stabl>NORMAL</t_freq_stabl>
    <t_tran_sys>G</t_tran_sys>
    <t_color>P</t_color>
    <t_erp_h_dbw>20.0</t_erp_h_dbw>
    <t_pwr_ratio>13</t_pwr_ratio>
    <t_ant_dir>ND</t_ant_dir>
    <t_polar>H</t_polar>
    <t_hgt_agl>25</t_hgt_agl>
    <t_site_alt>810</t_site_alt>
    <t_eff_hgtmax>298</t_eff_hgtmax>
    <ANT_HGT>
      <t_eff_hgt azm="0">-166</t_eff_hgt>
      <t_eff_hgt azm="10">-146</t_eff_hgt>
      <t_eff_hgt azm="20">-128</t_eff_hgt>
      <t_eff_hgt azm="30">-116</t_eff_hgt>
      <t_eff_hgt azm="40">-114</t_eff_hgt>
      <t_eff_hgt azm="50">-118</t_eff_hgt>
      <t_eff_hgt azm="60">-124</t_eff_hgt>
      <t_eff_hgt azm="70">-124</t_eff_hgt>
      <t_eff_hgt azm="80">-112</t_eff_hgt>
      <t_eff_hgt azm="90">-82</t_eff_hgt>
      <t_eff_hgt azm="100">-34</t_eff_hgt>
      <t_eff_hgt azm="110">30</t_eff_hgt>
      <t_eff_hgt azm="120">102</t_eff_hgt>
      <t_eff_hgt azm="130">172</t_eff_hgt>
      <t_eff_hgt azm="140">232</t_eff_hgt>
      <t_eff_hgt azm="150">274</t_eff_hgt>
      <t_eff_hgt azm="160">296</t_eff_hgt>
      <t_eff_hgt azm="170">298</t_eff_hgt>
      <t_eff_hgt azm="180">286</t_eff_hgt>
      <t_eff_hgt azm="190">266</t_eff_hgt>
      <t_eff_hgt azm="200">248</t_eff_hgt>
      <t_eff_hgt azm="210">236</t_eff_hgt>
      <t_eff_hgt azm="220">234</t_eff_hgt>
      <t_eff_hgt azm="230">238</t_eff_hgt>
      <t_eff_hgt azm="240">244</t_eff_hgt>
      <t_eff_hgt azm="250">244</t_eff_hgt>
      <t_eff_hgt azm="260">232</t_eff_hgt>
      <t_eff_hgt azm="270">202</t_eff_hgt>
      <t_eff_hgt azm="280">154</t_eff_hgt>
      <t_eff_hgt azm="290">90</t_eff_hgt>
      <t_eff_hgt azm="300">18</t_eff_hgt>
      <t_eff_hgt azm="310">-52</t_eff_hgt>
      <t_eff_hgt azm="320">-112</t_eff_hgt>
      <t_eff_hgt azm="330">-154</t_eff_hgt>
      <t_eff_hgt azm="340">-176</t_eff_hgt>
      <t_eff_hgt azm="350">-178</t_eff_hgt>
    </ANT_HGT>
  </NOTICE>
  <TAIL>
    <t_num_notices>5</t_num_notices>
  </TAIL>
</ENOTICE>
